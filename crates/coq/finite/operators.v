(* The algebra with one sort: each effect is an operator applied to effects. *)
Definition valid (o : nat) (xs : list eff) := nth_error arities o = Some (length xs).
Definition operators := combine (seq 0 (length arities)) arities.
Definition has_arity (o n : nat) := match nth_error arities o with Some m => m =? n | None => false end.
Notation eval := (interpret build).
Definition at_ (xs : list eff) (i : nat) := nth i xs empty.
Definition children := fold (fun _ xs _ => xs).
Definition quote := fold (fun o _ ts => App o ts).
Definition holds env (p : equation) := equiv (eval env (fst p)) (eval env (snd p)).

Fixpoint for_lists (n : nat) (Q : list eff -> Prop) : Prop :=
  match n with 0 => Q [] | S n => forall x, for_lists n (fun xs => Q (x :: xs)) end.
Fixpoint for_operators (Q : nat -> list eff -> Prop) (ps : list (nat * nat)) : Prop :=
  match ps with [] => True | (o, n) :: ps => for_lists n (Q o) /\ for_operators Q ps end.

Lemma valid_operator o xs : valid o xs -> In (o, length xs) operators.
Proof.
  unfold valid, operators. change o with (0 + o) at 2. generalize 0, arities.
  induction o; intros k [|n ns] H; try discriminate; cbn in *.
  - left. f_equal; [lia|congruence].
  - right. rewrite Nat.add_succ_r. now apply (IHo (S k)).
Qed.

Lemma each_operator Q : for_operators Q operators -> forall o xs, valid o xs -> Q o xs.
Proof.
  intros H o xs V. apply valid_operator in V. induction operators as [|[] ps IH]; [easy|].
  destruct H as [H H'], V as [[= -> ->]|V]; [|auto]. clear - H. revert H. generalize (Q o).
  induction xs; cbn; intros P H; [exact H|]. apply (IHxs _ (H _)).
Qed.

Lemma has_arity_valid {A} o (f : A -> eff) ts : has_arity o (length ts) = true -> valid o (map f ts).
Proof.
  unfold has_arity, valid. rewrite map_length. destruct (nth_error arities o); [|easy].
  intros H. apply Nat.eqb_eq in H. congruence.
Qed.

Lemma fold_build {A} (f : nat -> list eff -> list A -> A) :
  forall o xs, valid o xs -> fold f (build o xs) = f o xs (map (fold f) xs).
Proof. apply each_operator. repeat split. Qed.

Lemma root_build : forall o xs, valid o xs -> root (build o xs) = o.
Proof. refine (each_operator _ _). repeat split. Qed.

Definition for_each_operator (f : nat -> nat -> bool) := forallb (fun p => f (fst p) (snd p)) operators.

Lemma for_each_operator_ok f o xs : valid o xs -> for_each_operator f = true -> f o (length xs) = true.
Proof. intros V H. exact (every H (valid_operator _ _ V)). Qed.

Ltac at_operator V H := apply (for_each_operator_ok _ _ _ V) in H; cbv beta zeta in H.

Lemma effect_induction (P : eff -> Prop) :
  (forall o xs, valid o xs -> Forall P xs -> P (build o xs)) -> forall e, P e.
Proof.
  intros H. induction e; each_value;
    match goal with |- P ?e => refine (H (root e) (children e) eq_refl _) end;
    repeat (apply Forall_cons; [assumption|]); apply Forall_nil.
Qed.

Lemma equiv_build : forall o xs, valid o xs ->
  forall ys, Forall2 equiv xs ys -> equiv (build o xs) (build o ys).
Proof.
  refine (each_operator _ _). repeat split; cbn [for_lists]; intros;
    repeat match goal with H : Forall2 _ _ _ |- _ => inversion_clear H end; cbn; by_congruence.
Qed.

Lemma build_view e : exists o xs, valid o xs /\ e = build o xs.
Proof. induction e using effect_induction. eauto. Qed.

Lemma eval_quote env e : eval env (quote e) = e.
Proof.
  induction e using effect_induction. unfold quote. rewrite fold_build by assumption.
  cbn [interpret]. f_equal. rewrite map_map. rewrite <- (map_id xs) at 2. now apply map_ext_Forall.
Qed.

Lemma eval_generic o xs after : eval (at_ (xs ++ after)) (generic o (length xs)) = build o xs.
Proof. cbn [generic interpret]. rewrite map_map. f_equal. apply (map_nth_seq empty xs []). Qed.

Global Instance equiv_equivalence : Equivalence equiv.
Proof. split; red; [apply equiv_refl|apply equiv_sym|apply equiv_trans]. Qed.

Fixpoint well_formed (t : tree) : bool :=
  match t with Var _ => true | App o ts => has_arity o (length ts) &&& forallb well_formed ts end.

Lemma formed_induction (P : tree -> Prop) : (forall i, P (Var i)) ->
  (forall o ts, has_arity o (length ts) = true -> Forall P ts -> P (App o ts)) ->
  forall t, well_formed t = true -> P t.
Proof.
  intros HV HA. induction t as [|o ts IH] using tree_induction; cbn [well_formed]; intros W; [auto|].
  split_tests. apply HA; auto. rewrite Forall_forall in *. intros t I. apply IH, (every W0); auto.
Qed.

Lemma eval_equiv env env' : (forall i, equiv (env i) (env' i)) ->
  forall t, well_formed t = true -> equiv (eval env t) (eval env' t).
Proof.
  intros H. apply formed_induction; [exact H|]. intros.
  apply equiv_build; [now apply has_arity_valid|now apply Forall2_maps].
Qed.

Inductive derives : eff -> eff -> Prop :=
| derives_refl a : derives a a
| derives_sym a b : derives a b -> derives b a
| derives_trans a b c : derives a b -> derives b c -> derives a c
| derives_inside o xs x y ys : valid o (xs ++ x :: ys) -> derives x y ->
    derives (build o (xs ++ x :: ys)) (build o (xs ++ y :: ys))
| derives_instance p env : In p instances -> derives (eval env (fst p)) (eval env (snd p)).

Lemma valid_other o xs x y ys : valid o (xs ++ x :: ys) -> valid o (xs ++ y :: ys).
Proof. unfold valid. now rewrite !app_length. Qed.

Lemma derives_build o xs ys : valid o xs -> Forall2 derives xs ys -> derives (build o xs) (build o ys).
Proof.
  intros V H. revert V. change xs with ([] ++ xs). change ys with ([] ++ ys). generalize (@nil eff).
  induction H; intros zs V; [constructor|].
  eapply derives_trans; [apply derives_inside; eassumption|].
  specialize (IHForall2 (zs ++ [y])). rewrite <- !app_assoc in IHForall2. eapply IHForall2, valid_other, V.
Qed.

Definition instance (k : nat) : equation := nth k instances (Var 0, Var 0).

Definition span (p : equation) := max (width (fst p)) (width (snd p)).

Lemma all_lists n : forall Q : list eff -> Prop, (forall xs, Q xs) -> for_lists n Q.
Proof. induction n; cbn; auto. Qed.

Lemma at_instance k : let p := instance k in
  for_lists (span p) (fun xs => derives (eval (at_ xs) (fst p)) (eval (at_ xs) (snd p))).
Proof.
  apply all_lists. unfold instance. destruct (nth_in_or_default k instances (Var 0, Var 0)) as [H| ->];
    intros; [now apply derives_instance|apply derives_refl].
Qed.

Ltac is_instance k := let H := fresh in pose proof (at_instance k) as H; lazy in H; apply H.
Ltac unless_guarded := try match goal with H : _ <> _ |- _ => now elim H | H : _ = _ |- _ => discriminate H end.
Ltac each_row := match goal with H : In _ _ |- _ => repeat (destruct H as [H|H]; [inversion H; subst|]); [..|elim H] end.
Ltac meets_guard := first [reflexivity|discriminate|repeat first [left; reflexivity|right]].
Tactic Notation "by_rule" constr(rule) int_or_var(count) :=
  apply Forall_cons; [do count (apply Forall_cons; [intros ?; lazy; apply rule; meets_guard|]); apply Forall_nil|].
Ltac inside_constructor := intros; each_value;
  match goal with |- derives ?a ?b => refine (derives_build (root a) (children a) (children b) eq_refl _) end;
  repeat (apply Forall2_cons; [assumption|]); apply Forall2_nil.
