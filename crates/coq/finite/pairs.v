(* Each condition speaks of L in front of x and M in front of y, where the two are equivalent. *)
Definition preserves L M := forall x y a b, front L x = Some a -> front M y = Some b -> equiv a b -> below (single L) y.
Definition removes L := forall ls e1 e2 a b, ~ In L ls -> front L e1 = Some a -> prefix (ls ++ [L]) e2 = Some b -> equiv a b ->
  exists c, prefix ls e2 = Some c /\ equiv e1 c.
Definition fronts_respect := forall K a b, equiv a b -> agree (front K a) (front K b).

(* In a model, no effect starts with both labels. *)
Definition apart m (L M : label) := is_model m &&& let theirs := fronts m M in
  forallb (fun p => forallb (fun q => negb (snd q =? snd p)) theirs) (fronts m L).

Lemma apart_ok m L M x y a b : apart m L M = true -> front L x = Some a -> front M y = Some b -> ~ equiv a b.
Proof.
  unfold apart. intros H A B E. split_tests. apply (fronts_ok m), (every H0) in A.
  apply (never_starts_ok m M a H A). now exists y, b.
Qed.

(* What follows from the premise for any x (Var 0) and y (Var 1). *)
Definition from_premise k (L M : label) (p : equation) := is_sound k &&& has_context L &&& has_context M &&&
  path (lemmas k) [(on (context_of L) (Var 0), on (context_of M) (Var 1))] (fst p) [] (snd p).

Lemma from_premise_ok k L M p x y a b : from_premise k L M p = true -> front L x = Some a -> front M y = Some b -> equiv a b ->
  has_context L = true /\ has_context M = true /\ holds (at_ [x; y]) p.
Proof.
  unfold from_premise. intros H A B E. split_tests. do 2 (split; [assumption|]).
  rewrite (context_ok L (at_ [x; y]) (Var 0) H2 : front L x = _) in A.
  rewrite (context_ok M (at_ [x; y]) (Var 1) H1 : front M y = _) in B.
  refine (path_ok _ _ _ (sound_lemmas _ H) _ _ _ _ H0). intros q [<-|[]]. unfold holds. cbn [fst snd]. congruence.
Qed.

Inductive pair_argument := Apart (m : model) | Premise (w : tree).
Definition against (pairs : list pair_argument) (M : label) := nth (number M) pairs (Premise Undefined).

Definition preserves_by_pairs k pairs (L : label) := forallb (fun M => exempt L M |||
  match against pairs M with Apart m => apart m L M | Premise w => from_premise k L M (on (context_of L) w, Var 1) end) labels.

Lemma preserves_by_pairs_ok k pairs L M : preserves_by_pairs k pairs L = true -> exempt L M = false -> preserves L M.
Proof.
  intros H N x y a b A B E. at_label M H. rewrite N in H. destruct (against pairs M) as [m|w].
  - now elim (apart_ok _ _ _ _ _ _ _ H A B).
  - destruct (from_premise_ok _ _ _ _ _ _ _ _ H A B E) as (C & _ & P). eexists _, _. split; [apply context_ok, C|exact P].
Qed.

(* The label cancels, and changes places with each other one. *)
Definition removes_by_pairs k pairs (L : label) := from_premise k L L (Var 0, Var 1) &&& forallb (fun M => same_label L M |||
  match against pairs M with
  | Apart m => apart m L M
  | Premise w => from_premise k L M (on (context_of L) w, Var 1) &&& from_premise k L M (on (context_of M) w, Var 0)
  end) labels.

Lemma removes_by_pairs_ok k pairs L : removes_by_pairs k pairs L = true -> fronts_respect -> removes L.
Proof.
  unfold removes_by_pairs. intros H R ls. split_tests. induction ls as [|M ls IH]; cbn [app prefix]; intros e1 e2 a b N A B E.
  { exists e2. split; [reflexivity|]. apply (from_premise_ok _ _ _ _ _ _ _ _ H A B E). }
  destruct (prefix (ls ++ [L]) e2) as [t|] eqn:T; [|easy]. at_label M H0.
  destruct (same_label_spec L M) as [->|]; [elim N; now left|]. destruct (against pairs M) as [m|w].
  { now elim (apart_ok _ _ _ _ _ _ _ H0 A B). }
  split_tests. destruct (from_premise_ok _ _ _ _ _ _ _ _ H0 A B E) as (C & C' & P), (from_premise_ok _ _ _ _ _ _ _ _ H1 A B E) as (_ & _ & Q).
  destruct (IH _ e2 _ t ltac:(cbn in N; tauto) (context_ok L _ w C) T P) as (c & -> & W).
  apply (R M) in W. rewrite context_ok in W by assumption. destruct (front M c) as [u|]; [|easy]. exists u.
  split; [reflexivity|]. etransitivity; [symmetry; exact Q|exact W].
Qed.

Definition no_model := Model 0 (Entry 0).
Definition model_for (models : list model) (L : label) := nth (number L) models no_model.

Lemma nonempty_by_models models :
  forallb (fun L => let m := model_for models L in is_model m &&& never_starts m L (value m empty)) labels = true -> Nonempty.
Proof. intros H L. at_label L H. split_tests. exact (never_starts_ok _ _ _ H H0). Qed.

Lemma uniqueness_by_models (models : list (list model)) :
  forallb (fun L => forallb (fun M => negb (name L =? name M) ||| (number L <=? number M) |||
    apart (model_for (nth (number L) models []) M) L M) labels) labels = true -> Uniqueness.
Proof.
  intros H. assert (G : forall L M e, same_name L M -> below (single L) e -> below (single M) e -> number L <= number M).
  { intros L M e N (x & a & A & E) (y & b & B & E'). pose proof (every (every H (all_labels L)) (all_labels M)) as P. cbv beta in P.
    rewrite N, Nat.eqb_refl in P. either P; [now apply Nat.leb_le|]. elim (apart_ok _ _ _ _ _ _ _ P A B). now rewrite E. }
  intros L M e N A B. apply (reflect_iff _ _ (same_label_spec L M)), Nat.eqb_eq, Nat.le_antisymm; apply (G _ _ e); now auto.
Qed.
