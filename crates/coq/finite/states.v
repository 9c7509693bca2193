(* The argument by states, for one label. A shape is an equation on an effect (Var 0), its delta (Var 1)
   and any other effect (Var 2). A rest is an effect on the arguments of an operator and their deltas. *)
Record states := States {
  model_of : model; shapes : list equation; found : list nat; with_rest : list nat;
  rests : table tree; waypoints : table (list tree) }.
Definition from (ts : list tree) (i : nat) := nth i ts (quote empty).

Lemma eval_from env ts t : eval env (fill (from ts) t) = eval (at_ (map (eval env) ts)) t.
Proof.
  rewrite interpret_fill. apply interpret_ext. intros i _. unfold from, at_.
  now rewrite <- (map_nth (eval env)), eval_quote.
Qed.

Section States.
  Context (k : toolkit).
  Context (s : states).
  Notation m := (model_of s).

  Definition finds v := member v (found s).
  Definition has_rest v := member v (with_rest s).
  Definition shape v := nth v (shapes s) (Var 0, Var 0).
  Definition rest o vs := let r := lookup Undefined (rests s) (o :: vs) in
    if has_rest (operate m o vs) &&& well_formed r &&& (width r <=? 2 * length vs) then r else quote empty.
  Definition delta := fold (fun o xs ds => eval (at_ (xs ++ ds)) (rest o (map (value m) xs))).
  Definition has_shape e := forall z, holds (at_ [e; delta e; z]) (shape (value m e)).

  Lemma rest_formed o vs : well_formed (rest o vs) = true.
  Proof. unfold rest. cbv zeta. match goal with |- context [if ?b then _ else quote empty] => destruct b eqn:H end; [now split_tests|apply quote_formed]. Qed.

  Lemma delta_build o xs after : valid o xs ->
    delta (build o xs) = eval (at_ (xs ++ map delta xs ++ after)) (rest o (map (value m) xs)).
  Proof.
    intros V. unfold delta at 1. rewrite fold_build by assumption. fold delta. unfold rest. cbv zeta.
    match goal with |- context [if ?b then _ else quote empty] => destruct b eqn:H end; [|now rewrite !eval_quote]. split_tests. apply Nat.leb_le in H0. rewrite map_length in H0.
    apply interpret_ext. intros i I. apply below_width in I. unfold at_.
    rewrite app_assoc, (app_nth1 _ after); [reflexivity|]. rewrite app_length, map_length. lia.
  Qed.

  Lemma delta_plain e : has_rest (value m e) = false -> delta e = empty.
  Proof.
    destruct (build_view e) as (o & xs & V & ->). rewrite (delta_build _ _ []), value_build by assumption.
    unfold rest. intros ->. apply eval_quote.
  Qed.

  (* Variables in the states vs, with their deltas behind them, and what their shapes say. *)
  Definition claim v (e d z : tree) := fill_both (from [e; d; z]) (shape v).
  Definition claim_of (vs : list nat) i := claim (nth i vs 0) (Var i) (Var (length vs + i)).
  Definition given vs (zs : list tree) := flat_map (fun i => map (claim_of vs i) zs) (seq 0 (length vs)).
  Definition expand vs := fill (fun i =>
    let c := claim_of vs i (Var 0) in if (i <? length vs) &&& same (snd c) (Var i) then fst c else Var i).
  Definition derivable vs (through : list tree) (a b : tree) :=
    let known := given vs (Var 0 :: flat_map parts through) in let a' := expand vs a in let b' := expand vs b in
    path [] known a [] a' &&& path (lemmas k) known a' through b' &&& path [] known b' [] b.

  Lemma claim_ok env v e d z :
    holds env (claim v e d z) <-> holds (at_ [eval env e; eval env d; eval env z]) (shape v).
  Proof. unfold holds, claim. cbn [fill_both fst snd]. now rewrite !eval_from. Qed.

  Lemma at_argument xs after i : i < length xs -> let env := at_ (xs ++ map delta xs ++ after) in
    env i = at_ xs i /\ env (length xs + i) = delta (at_ xs i).
  Proof.
    intros L. unfold at_. split; [now apply app_nth1|]. rewrite app_nth2_plus, app_nth1 by now rewrite map_length.
    rewrite (nth_indep _ _ (delta empty)) by now rewrite map_length. apply map_nth.
  Qed.

  Lemma derivable_ok xs after through a b : is_sound k = true -> Forall has_shape xs ->
    derivable (map (value m) xs) through a b = true -> holds (at_ (xs ++ map delta xs ++ after)) (a, b).
  Proof.
    unfold derivable. cbv zeta. intros S F H. split_tests.
    assert (G : forall zs p, In p (given (map (value m) xs) zs) -> holds (at_ (xs ++ map delta xs ++ after)) p).
    { intros zs p I. apply in_flat_map in I as (i & L & I). apply in_map_iff in I as (z & <- & _).
      rewrite map_length in L. apply in_seq in L. apply claim_ok. cbn [interpret]. rewrite map_length, nth_value by lia.
      destruct (at_argument xs after i ltac:(lia)) as [-> ->]. apply (proj1 (Forall_nth _ _) F). lia. }
    apply (path_ok [] _ _ eq_refl (G _)) in H, H0. apply (path_ok _ _ _ (sound_lemmas _ S) (G _)) in H1.
    unfold holds. cbn [fst snd]. now rewrite H, H1.
  Qed.

  (* Each cell of the tables gives its result the shape of its state. *)
  Definition keeps_shapes := is_sound k &&& is_model m &&& for_each_operator (fun o n => for_states m n (fun vs =>
    let c := claim (operate m o vs) (generic o n) (rest o vs) (Var (n + n)) in
    same (fst c) (snd c) ||| derivable vs (lookup [] (waypoints s) (o :: vs)) (fst c) (snd c))).

  Lemma keeps_shapes_ok : keeps_shapes = true -> is_sound k = true /\ is_model m = true /\ forall e, has_shape e.
  Proof.
    unfold keeps_shapes. intros H. split_tests. do 2 (split; [assumption|]).
    induction e as [o xs V IH] using effect_induction. intros z.
    at_operator V H0. apply for_states_ok in H0. cbv beta in H0.
    set (c := claim _ _ _ _) in H0. assert (C : holds (at_ (xs ++ map delta xs ++ [z])) c).
    { either H0; [apply same_ok in H0; unfold holds; now rewrite H0|now apply (derivable_ok _ [z]) in H0]. }
    apply claim_ok in C. rewrite eval_generic, <- delta_build, <- value_build in C by assumption. cbn [interpret] in C.
    unfold at_ at 2 in C. rewrite app_nth2_plus, <- (map_length delta), nth_middle in C. exact C.
  Qed.

  (* The delta of a tree, given the state, the effect and the delta for each of its variables. *)
  Fixpoint delta_tree (st : nat -> nat) (sx sd : nat -> tree) (t : tree) : tree :=
    match t with
    | Var i => sd i
    | App o ts => fill (from (map (fill sx) ts ++ map (delta_tree st sx sd) ts)) (rest o (map (interpret (operate m) st) ts))
    end.

  Lemma delta_tree_ok env vals st sx sd : forall t, well_formed t = true ->
    (forall i, In i (variables t) -> st i = value m (vals i) /\ result env (sx i) = Some (vals i) /\
       agree (result env (sd i)) (Some (delta (vals i)))) ->
    agree (result env (delta_tree st sx sd t)) (Some (delta (eval vals t))).
  Proof.
    induction t as [|o ts IH] using tree_induction; intros W H; [apply H; now left|]. cbn [well_formed] in W. split_tests.
    assert (H' : forall t i, In t ts -> In i (variables t) -> In i (variables (App o ts))) by (intros; apply in_flat_map; eauto).
    cbn [delta_tree interpret]. rewrite (delta_build _ _ []), app_nil_r, <- result_formed, interpret_fill
      by auto using rest_formed, has_arity_valid.
    rewrite !map_map, (map_ext_in (interpret (operate m) st) (fun t => value m (eval vals t))).
    2: { intros t I. rewrite value_eval by exact (every W0 I). apply interpret_ext. intros i J. apply H. eauto. }
    apply (alike_formed equiv equiv_build); [|apply rest_formed]. intros i. unfold from, at_.
    rewrite <- (map_nth (result env)), result_quote, <- (map_nth Some). apply Forall2_nth; [reflexivity|].
    rewrite !map_app, !map_map. rewrite Forall_forall in IH. apply Forall2_app; apply Forall2_maps, Forall_forall; intros t I.
    - rewrite interpret_fill, <- (result_formed vals) by exact (every W0 I).
      erewrite interpret_ext; [reflexivity|]. intros j J. apply H. eauto.
    - apply IH; [assumption|exact (every W0 I)|eauto].
  Qed.

  Definition delta_at vs := delta_tree (fun i => nth i vs 0) Var (fun i => Var (length vs + i)).
  Definition has_delta vs (t : tree) := well_formed t &&& (width t <=? length vs) &&& well_formed (delta_at vs t).

  Lemma delta_at_ok xs t : has_delta (map (value m) xs) t = true ->
    equiv (eval (at_ (xs ++ map delta xs ++ [])) (delta_at (map (value m) xs) t)) (delta (eval (at_ xs) t)).
  Proof.
    unfold has_delta. intros H. split_tests. apply Nat.leb_le in H1. change (equiv ?a ?b) with (agree (Some a) (Some b)).
    rewrite <- result_formed by assumption. apply delta_tree_ok; [assumption|]. intros i I. apply below_width in I.
    rewrite map_length in *. cbn [interpret]. destruct (at_argument xs [] i ltac:(lia)) as [-> ->]. now rewrite nth_value by lia.
  Qed.

  (* The two sides of each rule have equivalent deltas. *)
  Definition keeps_rules := forallb (fun p => for_states m (span p) (fun vs =>
    negb (has_rest (state m vs (fst p))) |||
    (has_delta vs (fst p) &&& has_delta vs (snd p) &&& derivable vs [] (delta_at vs (fst p)) (delta_at vs (snd p))))) instances.

  Lemma delta_equiv : keeps_shapes = true -> keeps_rules = true -> forall a b, equiv a b -> equiv (delta a) (delta b).
  Proof.
    intros H R. apply keeps_shapes_ok in H as (S & M & Shape).
    apply equiv_induction; [reflexivity|now symmetry|etransitivity; eassumption| |].
    - intros o xs x y ys V E D. rewrite !(delta_build _ _ []), !app_nil_r, !map_app by eauto using valid_other. cbn [map].
      rewrite (value_equiv m M _ _ E). apply eval_equiv; [|apply rest_formed].
      apply Forall2_nth, Forall2_app; [reflexivity| |]; now apply Forall2_inside.
    - intros p env I. pose proof (value_equiv m M _ _ (instance_holds p env I)) as E. destruct (instance_formed m p M I) as [W _].
      apply (every R) in I. revert E. destruct (as_list env p) as (xs & L & -> & ->). intros E.
      rewrite <- L in I. apply for_states_ok in I. either I.
      + rewrite state_ok, negb_true_iff in I by (unfold span in L; assumption || lia). now rewrite !delta_plain by congruence.
      + split_tests. rewrite <- !delta_at_ok by assumption. apply (derivable_ok _ []) in I0; auto. now apply Forall_forall.
  Qed.
End States.
