(* Trees may also have calls of concat, and an undefined part. *)
Definition call := length arities.
Definition Call (a b : tree) := App call [a; b].
Definition Undefined := App (S call) [].

Fixpoint sequence {A} (xs : list (option A)) : option (list A) :=
  match xs with [] => Some [] | x :: xs => bind x (fun x => option_map (cons x) (sequence xs)) end.
Definition strictly {A} (f : nat -> list A -> A) o (xs : list (option A)) := option_map (f o) (sequence xs).
Definition attempt_with (join : eff -> eff -> option eff) (o : nat) (xs : list (option eff)) : option eff :=
  if has_arity o (length xs) then strictly build o xs
  else match xs with [x; y] => if o =? call then bind x (fun a => bind y (join a)) else None | _ => None end.
Notation attempt := (attempt_with concat).
Notation result env := (interpret attempt (fun i => Some (env i))).

Lemma result_call env a b :
  interpret attempt env (Call a b) = bind (interpret attempt env a) (fun a => bind (interpret attempt env b) (concat a)).
Proof. reflexivity. Qed.

Lemma sequence_some {A B} (f : B -> A) xs : sequence (map (fun x => Some (f x)) xs) = Some (map f xs).
Proof. induction xs; cbn; [|rewrite IHxs]; reflexivity. Qed.

Lemma attempt_formed env t : well_formed t = true -> interpret attempt env t = interpret (strictly build) env t.
Proof.
  revert t. apply formed_induction; [reflexivity|]. intros o ts V IH. cbn [interpret].
  unfold attempt_with at 1. rewrite map_length, V. f_equal. now apply map_ext_Forall.
Qed.

Lemma result_formed env t : well_formed t = true -> result env t = Some (eval env t).
Proof.
  intros W. rewrite attempt_formed by assumption. clear W.
  induction t as [|o ts IH] using tree_induction; [reflexivity|]. cbn [interpret].
  rewrite (map_ext_Forall _ _ IH). unfold strictly. now rewrite sequence_some.
Qed.

Lemma quote_formed e : well_formed (quote e) = true.
Proof.
  induction e as [o xs V IH] using effect_induction. unfold quote. rewrite fold_build by assumption.
  cbn [well_formed]. unfold has_arity. rewrite V, map_length, Nat.eqb_refl.
  apply forallb_forall. intros t I. apply in_map_iff in I as (x & <- & I). now apply (proj1 (Forall_forall _ _) IH).
Qed.

Lemma result_quote env e : result env (quote e) = Some e.
Proof. now rewrite result_formed, eval_quote by apply quote_formed. Qed.

Lemma result_generic o xs after : valid o xs -> result (at_ (xs ++ after)) (generic o (length xs)) = Some (build o xs).
Proof.
  intros V. rewrite result_formed, eval_generic; [reflexivity|]. cbn [generic well_formed]. unfold has_arity.
  rewrite V, map_length, seq_length, Nat.eqb_refl. induction (seq 0 (length xs)); auto.
Qed.

Lemma attempt_strict o xs : In None xs -> attempt o xs = None.
Proof.
  intros H. unfold attempt_with. destruct (has_arity o (length xs)).
  - unfold strictly. replace (sequence xs) with (@None (list eff)); [reflexivity|].
    induction xs as [|[] xs IH]; cbn; try easy. destruct H as [|H]; [easy|]. now rewrite <- IH.
  - destruct xs as [|x [|y []]]; try reflexivity. destruct (o =? call); [|reflexivity].
    destruct H as [->|[->|[]]]; [|destruct x]; reflexivity.
Qed.

Lemma result_strict env i t : In i (variables t) -> env i = None -> interpret attempt env t = None.
Proof.
  intros I E. induction t as [|o ts IH] using tree_induction; [now destruct I as [<-|[]]|].
  apply in_flat_map in I as (t & It & I). apply attempt_strict, in_map_iff.
  rewrite Forall_forall in IH. eauto.
Qed.

(* If each variable of a tree has a value, they can be taken as effects. *)
Definition or_empty (x : option eff) := match x with Some e => e | None => empty end.

Lemma result_defined env t : (forall i, In i (variables t) -> env i <> None) ->
  interpret attempt env t = result (fun i => or_empty (env i)) t.
Proof. intros H. apply interpret_ext. intros i I. apply H in I. now destruct (env i). Qed.

Lemma some_undefined (env : nat -> option eff) is :
  (exists i, In i is /\ env i = None) \/ (forall i, In i is -> env i <> None).
Proof.
  induction is as [|i is [(j & I & E)|H]]; [now right|left; exists j; cbn; auto|].
  destruct (env i) eqn:E; [right; intros j [<-|I]; [congruence|auto]|left; exists i; cbn; auto].
Qed.

(* A case of concat is an equation whose left side is a call. It is true of any effects. *)
Definition true_case (p : equation) := forall env, result env (fst p) = result env (snd p).

Definition member (i : nat) := any (Nat.eqb i).
Lemma member_ok i is : member i is = true -> In i is.
Proof. intros H. apply any_ok in H as (j & I & E). apply Nat.eqb_eq in E. now subst. Qed.

(* A case must not drop a call, which may be undefined. *)
Definition applies (t : tree) (p : equation) : bool :=
  may_match (fst p) t &&& (let s := matcher (bindings (fst p) t) in
  same (fill s (fst p)) t &&& forallb (fun i => member i (variables (fst p))) (variables (snd p)) &&&
  (same (snd p) Undefined ||| forallb (fun i => member i (variables (snd p)) ||| well_formed (s i)) (variables (fst p)))).

Lemma applies_ok env t p : true_case p -> applies t p = true ->
  result env (fill (matcher (bindings (fst p) t)) (snd p)) = result env t.
Proof.
  unfold applies. destruct (may_match _ _); [|easy]. generalize (matcher (bindings (fst p) t)). intros s T H. cbv zeta in H. split_tests.
  apply same_ok in H as <-. rewrite !interpret_fill.
  destruct (some_undefined (fun i => result env (s i)) (variables (fst p))) as [(i & I & E)|D].
  - rewrite (result_strict _ i (fst p)) by assumption. either H0; [now apply same_ok in H0 as ->|].
    apply (every H0) in I. either I; [now apply (result_strict _ i); [apply member_ok|]|].
    now rewrite result_formed in E.
  - rewrite (result_defined _ (fst p)), (result_defined _ (snd p)); [symmetry; apply T| |exact D].
    intros i I. apply D, member_ok, (every H1 I).
Qed.

Fixpoint reduce_within (cases : list equation) (fuel : nat) : tree -> tree :=
  fix inner t := match t with
  | Var _ => t
  | App o ts =>
      let ts := map inner ts in let t := App o ts in
      if any (same Undefined) ts then Undefined else
      match fuel, (if o =? call then find (applies t) cases else None) with
      | S fuel, Some p => reduce_within cases fuel (fill (matcher (bindings (fst p) t)) (snd p))
      | _, _ => t
      end
  end.

Lemma reduce_within_ok cases env : Forall true_case cases ->
  forall fuel t, result env (reduce_within cases fuel t) = result env t.
Proof.
  intros T. rewrite Forall_forall in T.
  induction fuel as [fuel IHfuel] using lt_wf_ind. induction t as [|o ts IH] using tree_induction; [now destruct fuel|].
  assert (E : result env (App o (map (reduce_within cases fuel) ts)) = result env (App o ts)).
  { cbn [interpret]. f_equal. rewrite map_map. now apply map_ext_Forall. }
  rewrite <- E. clear E IH. destruct fuel as [|fuel];
    match goal with |- context [App o (map ?f ts)] => cbn [reduce_within]; fold (reduce_within cases); change (map _ ts) with (map f ts); generalize (map f ts) end;
    intros us; (destruct (any (same Undefined) us) eqn:U;
    [apply any_ok in U as (u & I & U); apply same_ok in U as <-; symmetry; apply attempt_strict, in_map_iff; now exists Undefined|]);
    [reflexivity|].
  destruct (o =? call); [|reflexivity]. destruct (find _ cases) as [p|] eqn:F; [|reflexivity].
  apply find_some in F as [I F]. rewrite IHfuel by lia. auto using applies_ok.
Qed.

(* The cases of concat give each equation, whatever the inner calls give. *)
Fixpoint are_steps join env (ps : list equation) : Prop :=
  match ps with
  | [] => True
  | (App o [a; b], r) :: ps => (o =? call) &&& well_formed a &&& well_formed b = true /\
      concat_cases join (eval env a) (eval env b) = interpret (attempt_with join) (fun i => Some (env i)) r /\ are_steps join env ps
  | _ => False
  end.

Lemma steps_are_true groups :
  Forall (fun ps => forall join env, are_steps join env ps) groups -> Forall true_case (flat_map (fun ps => ps) groups).
Proof.
  intros H. apply Forall_flat_map. revert H. apply Forall_impl. intros ps H. apply Forall_forall. intros p I env.
  specialize (H concat env). induction ps as [|[[|o [|a [|b []]]] r] ps IH]; try contradiction.
  destruct H as (W & E & H), I as [<-|I]; [|auto]. split_tests. apply Nat.eqb_eq in W as ->. cbn [fst snd]. fold (Call a b).
  rewrite result_call, (result_formed _ a), (result_formed _ b), <- E by assumption. apply concat_equation.
Qed.

Ltac by_cases := apply Forall_cons; [intros ? ?; lazy; repeat split;
  repeat (match goal with |- context [match ?x with _ => _ end] =>
    lazymatch x with context [match _ with _ => _ end] => fail | _ => destruct x end end; try reflexivity)|].
