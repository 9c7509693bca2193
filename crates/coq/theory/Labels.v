(* What a language says of the labels that come up when a program runs. *)
From Coq Require Import List Bool Arith.
From Eacheck Require Import Typelikes Calculus Nests Substitution Kinding Patterns Solver Cases.
Import ListNotations.

Section Labels.
Variables (effects : algebra) (programs : language).
Local Notation kinded := (kinded effects programs).
Local Notation in_language := (in_language effects programs).
Local Notation comes_up := (comes_up effects programs).

Definition has_variables (k : kind) : bool :=
  if in_dec kind_eq_dec k (polymorphic programs) then true else false.

Lemma variable_is_polymorphic index k : in_language (Var k index) -> has_variables k = true.
Proof. intros member%variable_in_language. unfold has_variables. now destruct (in_dec _ _ _). Qed.

Definition label_mask (name arguments : mask) := Rooted Of_Label [name; arguments].

Definition apply_mask (h : head) (parts : list mask) : mask :=
  match h with
  | Label l => label_mask (Rooted (Of_Name l) []) (Rooted Of_Arguments parts)
  | _ => Rooted (Of_Head h) parts
  end.

(* A part of a listed label, with anything in each place that a variable can take. *)
Fixpoint argument_mask (T : typelike) : mask :=
  if has_variables (kind_of T) then Anything
  else match T with Apply h Ss => apply_mask h (map argument_mask Ss) | _ => Anything end.

Definition listed_mask (L : typelike) : mask :=
  match L with Apply h Ss => apply_mask h (map argument_mask Ss) | _ => Anything end.

Definition shape_mask (shape : list kind) : mask :=
  label_mask Anything (Rooted Of_Arguments (map (fun _ => Anything) shape)).

(* In each list, some mask fits or does not fit the label, as its flag says. *)
Definition label_facts : list (list (mask * bool)) :=
  let one_of {A} (f : A -> mask) (all : option (list A)) :=
    match all with Some all => [map (fun x => (f x, true)) all] | None => [] end in
  one_of listed_mask (closed_scope programs) ++ one_of shape_mask (shapes programs) ++
  map (fun '(l, shape) =>
        [(label_mask (Rooted (Of_Name l) []) Anything, false); (shape_mask shape, true)])
      (listed_names programs).

Definition is_possible (L : typelike) : Prop :=
  (exists l Ss, L = named l Ss) /\
  Forall (Exists (fun option => fits (fst option) (encode L) = snd option)) label_facts.

Lemma fits_apply h masks parts :
  fits (apply_mask h masks) (apply_pattern h parts) = pass (map fits masks) parts.
Proof.
  assert (same : forall root (b : bool), (if symbol_eq_dec root root then b else false) = b).
  { intros root b. now destruct (symbol_eq_dec root root). }
  destruct h; cbn -[symbol_eq_dec]; rewrite !same; cbn; now rewrite ?andb_true_r.
Qed.

Lemma pass_map {A B} (test : A -> B -> bool) (f : A -> B) xs :
  Forall (fun x => test x (f x) = true) xs -> pass (map test xs) (map f xs) = true.
Proof. induction 1 as [| x xs first _ rest]; cbn; now rewrite ?first, ?rest. Qed.

(* Two instances of a typelike differ only where variables can stand. *)
Lemma instances_fit sigma tau T : (forall k index, kind_of (tau k index) = k) -> in_language T ->
  fits (argument_mask (subst tau T)) (encode (subst sigma T)) = true.
Proof.
  intros keeps_kinds.
  induction T as [k index | h Ss each |] using typelike_induction; intros well_kinded.
  - assert (free : has_variables (kind_of (tau k index)) = true).
    { rewrite keeps_kinds. eauto using variable_is_polymorphic. }
    cbn [subst]. destruct (tau k index); cbn [argument_mask]; now rewrite free.
  - cbn [subst argument_mask encode]. destruct (has_variables _); [reflexivity |].
    rewrite fits_apply, !map_map. apply pass_map. apply parts_in_language in well_kinded.
    rewrite Forall_forall in *. auto.
  - cbn. now destruct (has_variables Typ).
Qed.

Lemma label_is_possible sigma l Ss :
  in_language (named l Ss) -> is_possible (subst sigma (named l Ss)).
Proof.
  intros well_kinded. split; [cbn; eauto |].
  pose proof (parts_in_language _ _ _ _ well_kinded) as arguments.
  destruct (head_takes _ _ _ _ well_kinded) as (listed & shaped & closed & _).
  assert (own : fits (shape_mask (map kind_of Ss)) (encode (subst sigma (named l Ss))) = true).
  { cbn. rewrite andb_true_r, !map_map. now apply pass_map, Forall_forall. }
  unfold label_facts. rewrite !Forall_app. repeat split.
  - destruct (closed_scope programs) as [all |]; constructor; [| constructor].
    destruct (closed all eq_refl) as (tau & keeps_kinds & member).
    apply Exists_map, Exists_exists. eexists. split; [exact member |].
    cbn [fst snd subst listed_mask encode]. rewrite fits_apply, !map_map. apply pass_map.
    revert arguments. apply Forall_impl. eauto using instances_fit.
  - destruct (shapes programs) as [all |]; constructor; [| constructor].
    apply Exists_map, Exists_exists. eauto.
  - apply Forall_map, Forall_forall. intros [m shape] member.
    destruct (Nat.eq_dec m l) as [-> | other].
    + right. left. now rewrite <- (listed shape).
    + left. cbn -[symbol_eq_dec]. destruct (symbol_eq_dec (Of_Name m) (Of_Name l)); [congruence |].
      reflexivity.
Qed.

(* A substitution for all variables, which puts only labels that can come up. *)
Definition is_admissible (theta : substitution) : Prop :=
  (forall k index, kind_of (theta k index) = k) /\ forall index, is_possible (theta Lab index).

Lemma admissible_label theta L :
  is_admissible theta -> belongs effects programs Lab L -> is_possible (subst theta L).
Proof.
  intros [_ labels] [member [[index ->] | (l & Ss & ->)]%label_cases];
    [apply labels | now apply label_is_possible].
Qed.

Lemma what_comes_up k T : comes_up k T -> kind_of T = k /\ (k = Lab -> is_possible T).
Proof.
  induction 1 as [Delta T k sigma well_kinded included _ values].
  destruct (kinded_belongs _ _ _ _ _ well_kinded included) as [whole _].
  destruct well_kinded; [now apply values | split; try easy ..].
  intros _. now apply label_is_possible.
Qed.

(* One possible label is enough to give a value to every other variable too. *)
Lemma closing_extends L Delta sigma : is_possible L -> closes effects programs Delta sigma ->
  exists theta, is_admissible theta /\ forall T k, kinded Delta T k ->
    subst sigma T = subst theta T.
Proof.
  intros possible [_ values].
  set (other k := match k with Lab => L | _ => Var k 0 end).
  assert (other_kind : forall k, kind_of (other k) = k).
  { destruct possible as [(l & Ss & ->) _]. now intros []. }
  exists (fun k index => match nth_error Delta index with
                         | Some k' => if kind_eq_dec k' k then sigma k index else other k
                         | None => other k end).
  split; [split |].
  - intros k index. destruct (nth_error Delta index) as [k' |] eqn:found; [| apply other_kind].
    destruct (kind_eq_dec k' k) as [-> |]; [now apply what_comes_up, values | apply other_kind].
  - intros index. destruct (nth_error Delta index) as [k' |] eqn:found; [| assumption].
    destruct (kind_eq_dec k' Lab) as [-> |]; [| assumption]. apply (what_comes_up Lab); auto.
  - intros T k well_kinded. apply (subst_kinded_ext _ _ _ _ _ _ _ well_kinded).
    intros index k' ->. now destruct (kind_eq_dec k' k').
Qed.

Definition of_language (label : pattern) : list restriction :=
  map (fun all => always (map (fun option => (Matches label (fst option), snd option)) all))
      label_facts.

Lemma language_is_kept order env label L : fill env label = encode L -> is_possible L ->
  Forall (is_kept order env) (of_language label).
Proof.
  intros stands [_ facts]. apply Forall_map. revert facts. apply Forall_impl.
  intros all some known _ _. apply Exists_map. revert some. apply Exists_impl.
  intros option fitting. unfold is_true_of. cbn. now rewrite stands.
Qed.
End Labels.
