(* A counterexample derives the premises of an instance, and refutes its conclusion in a model. *)
Definition outcome (t : tree) : option (option eff) := let r := reduce t in
  if well_formed r then Some (Some (eval (at_ []) r)) else if same r Undefined then Some None else None.
Notation run := (result (at_ [])).

Lemma outcome_ok t x : outcome t = Some x -> run t = x.
Proof.
  unfold outcome. cbv zeta. rewrite <- (reduce_ok _ t). destruct (well_formed _) eqn:W; [rewrite result_formed; congruence|].
  destruct (same _ _) eqn:U; [|easy]. apply same_ok in U as ->. now intros [= <-].
Qed.

Definition joins (d : derivation) (l r : tree) := let d := Derivation [] (start d) (steps d) in
  is_derived d &&& well_formed (start d) &&& well_formed (finish d) &&& same (reduce l) (start d) &&& same (reduce r) (finish d).

Lemma joins_ok d l r : joins d l r = true -> exists a b, run l = Some a /\ run r = Some b /\ equiv a b.
Proof.
  unfold joins. cbv zeta. intros H. split_tests. apply same_ok in H0, H1.
  rewrite <- (reduce_ok _ l), <- (reduce_ok _ r), H0, H1, !result_formed by assumption.
  eexists _, _. do 2 (split; [reflexivity|]). now apply (derived_holds _ _ H).
Qed.

Definition differ m (l r : tree) := is_model m &&& match outcome l, outcome r with
  | Some (Some a), Some (Some b) => negb (value m a =? value m b)
  | Some (Some _), Some None | Some None, Some (Some _) => true
  | _, _ => false
  end.

Lemma differ_ok m l r : differ m l r = true -> ~ agree (run l) (run r).
Proof.
  unfold differ. intros H. split_tests. destruct (outcome l) as [x|] eqn:X; [|easy]. destruct (outcome r) as [y|] eqn:Y; [|now destruct x].
  rewrite (outcome_ok _ _ X), (outcome_ok _ _ Y). destruct x, y; try easy. intros E.
  now rewrite (value_equiv m H _ _ E), Nat.eqb_refl in H0.
Qed.

Definition both (a b : eff) := Call (quote a) (quote b).
Definition behind (ls : list label) (e : eff) := fold_right (fun L => Call (quote (single L))) (quote e) ls.

Lemma run_both a b : run (both a b) = concat a b.
Proof. unfold both. now rewrite result_call, !result_quote. Qed.

Lemma run_behind ls e : run (behind ls e) = prefix ls e.
Proof. induction ls as [|L ls IH]; [apply result_quote|]. cbn [behind fold_right prefix]. rewrite <- IH. now rewrite result_call, result_quote. Qed.

Lemma starts_ok d L x e : joins d (both (single L) x) (quote e) = true -> exists a, front L x = Some a /\ equiv a e.
Proof. intros H. apply joins_ok in H as (a & b & A & B & E). rewrite run_both in A. rewrite result_quote in B. injection B as ->. eauto. Qed.

Lemma refute_left_unit a m : differ m (both empty a) (quote a) = true -> ~ Unit.
Proof. intros H U. apply (differ_ok _ _ _ H). rewrite run_both, result_quote. apply U. Qed.

Lemma refute_right_unit a m : differ m (both a empty) (quote a) = true -> ~ Unit.
Proof. intros H U. apply (differ_ok _ _ _ H). rewrite run_both, result_quote. apply U. Qed.

Lemma refute_associativity a b c m : differ m (Call (both a b) (quote c)) (Call (quote a) (both b c)) = true -> ~ Associativity.
Proof. intros H A. apply (differ_ok _ _ _ H). rewrite !result_call, !run_both, !result_quote. apply A. Qed.

Lemma joins_equiv d a b : joins d (quote a) (quote b) = true -> equiv a b.
Proof. intros H. apply joins_ok in H as (x & y & X & Y & E). rewrite result_quote in X, Y. congruence. Qed.

Lemma refute_left_congruence a b c d m : joins d (quote a) (quote b) &&& differ m (both a c) (both b c) = true -> ~ Congruence.
Proof. intros H C. split_tests. apply (differ_ok _ _ _ H0). rewrite !run_both. apply C, (joins_equiv _ _ _ H). Qed.

Lemma refute_right_congruence a b c d m : joins d (quote a) (quote b) &&& differ m (both c a) (both c b) = true -> ~ Congruence.
Proof. intros H C. split_tests. apply (differ_ok _ _ _ H0). rewrite !run_both. apply C, (joins_equiv _ _ _ H). Qed.

Lemma refute_nonempty L x d : joins d (both (single L) x) (quote empty) = true -> ~ Nonempty.
Proof. intros H N. apply (N L). exists x. now apply (starts_ok d). Qed.

Lemma refute_preservation L M e x y d d' m :
  negb (exempt L M) &&& joins d (both (single L) x) (quote e) &&& joins d' (both (single M) y) (quote e) &&&
  is_model m &&& never_starts m L (value m y) = true -> ~ Preservation.
Proof.
  intros H P. split_tests. apply (never_starts_ok _ _ _ H1 H0). apply starts_ok in H2 as (b & B & E), H3.
  apply (P L M e y b); [now exists x|assumption|assumption|now apply exempt_spec, negb_true_iff].
Qed.

Lemma refute_removal L ls e1 e2 d m :
  forallb (fun K => negb (same_label K L)) ls &&& joins d (both (single L) e1) (behind (ls ++ [L]) e2) &&&
  differ m (quote e1) (behind ls e2) = true -> ~ Removal.
Proof.
  intros H R. split_tests. apply (differ_ok _ _ _ H0). apply joins_ok in H1 as (a & b & A & B & E).
  rewrite result_quote, run_both, run_behind in *. destruct (R L ls e1 e2 a b) as (c & -> & C); auto.
  intros I. apply (every H) in I. now destruct (same_label_spec L L).
Qed.

Lemma refute_uniqueness L M e x y d d' :
  (name L =? name M) &&& negb (same_label L M) &&& joins d (both (single L) x) (quote e) &&&
  joins d' (both (single M) y) (quote e) = true -> ~ Uniqueness.
Proof.
  intros H U. split_tests. apply Nat.eqb_eq in H. apply starts_ok in H0, H1. destruct (same_label_spec L M) as [|N]; [easy|].
  apply N, (U L M e H); [now exists x|now exists y].
Qed.
