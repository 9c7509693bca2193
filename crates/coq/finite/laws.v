(* The monoid laws, by induction on their own statements. *)
Definition shows_unit (k : toolkit) :=
  forallb (fun t => has_goal (goals k) false t (Var 0) ||| has_goal (exact_goals k) false t (Var 0))
    [Call (Var 0) (quote empty); Call (quote empty) (Var 0)].

Lemma unit_by_induction k : is_sound k &&& shows_unit k = true -> Unit.
Proof.
  intros H a. split_tests.
  assert (G : forall t, In t [Call (Var 0) (quote empty); Call (quote empty) (Var 0)] -> agree (result (fun _ => a) t) (Some a)).
  { intros t I. apply (every H0) in I. either I; [now apply (goal_ok k false t (Var 0))|].
    now rewrite (exact_goal_ok k _ _ _ H I). }
  split; [specialize (G _ (or_introl eq_refl))|specialize (G _ (or_intror (or_introl eq_refl)))];
    now rewrite result_call, result_quote in G.
Qed.

Lemma associativity_by_induction k :
  is_sound k &&& has_goal (goals k) false (Call (Call (Var 0) (Var 1)) (Var 2)) (Call (Var 0) (Call (Var 1) (Var 2))) = true ->
  Associativity.
Proof. intros H a b c. split_tests. now apply (goal_ok k false _ _ (at_ [a; b; c]) H) in H0. Qed.

(* A step is a rule at the root, or one of two twins for the other under an operator. *)
Definition shows_step (k : toolkit) with_twins (l r : tree) (other : nat) :=
  well_formed l &&& well_formed r &&& (span (l, r) <=? other) &&&
  has_goal (goals k) with_twins (Call l (Var other)) (Call r (Var other)) &&&
  has_goal (goals k) with_twins (Call (Var other) l) (Call (Var other) r).
Definition with_twin o before after twin := App o (map Var (seq 2 before ++ twin :: seq (3 + before) after)).
Definition shows_congruence (k : toolkit) :=
  well_formed (reduce (Call (Var 0) (Var 1))) |||
  (forallb (fun p => shows_step k false (fst p) (snd p) (span p)) instances &&&
   for_each_operator (fun o n => forallb (fun place =>
     shows_step k true (with_twin o place (n - S place) 0) (with_twin o place (n - S place) 1) (2 + n)) (seq 0 n))).
Definition congruent a b := forall c, agree (concat a c) (concat b c) /\ agree (concat c a) (concat c b).

Lemma step_ok k with_twins l r other env : is_sound k = true -> shows_step k with_twins l r other = true ->
  (with_twins = true -> 2 <= other /\ twins equiv (env 0) (env 1)) -> congruent (eval env l) (eval env r).
Proof.
  unfold shows_step, span. cbn [fst snd]. intros S H T c. split_tests. apply Nat.leb_le in H2.
  set (env' i := if i <? other then env i else c).
  assert (E : forall i, i < other -> env' i = env i) by (intros i; unfold env'; now destruct (Nat.ltb_spec i other); [|lia]).
  assert (T' : with_twins = true -> twins equiv (env' 0) (env' 1)) by (intros G; apply T in G; now rewrite !E by lia).
  apply (fun G => goal_ok k _ _ _ env' S G T') in H0, H1.
  rewrite !result_call, (result_formed _ l), (result_formed _ r) in H0, H1 by assumption.
  rewrite !(interpret_ext _ env env') by (intros i I; apply below_width in I; symmetry; apply E; lia).
  replace c with (env' other) by (unfold env'; now rewrite Nat.ltb_irrefl). now split.
Qed.

Lemma eval_twin o xs x y ys twin : let env := at_ (x :: y :: xs ++ x :: ys) in
  eval env (with_twin o (length xs) (length ys) twin) = build o (xs ++ env twin :: ys).
Proof.
  unfold with_twin. cbn [interpret]. rewrite map_map, map_app. cbn [map interpret]. do 2 f_equal; [|f_equal].
  - apply (map_nth_seq empty xs [x; y]).
  - pose proof (map_nth_seq empty ys (x :: y :: xs ++ [x]) []) as H.
    cbn [app length] in H. now rewrite app_nil_r, <- app_assoc, app_length, Nat.add_1_r in H.
Qed.

Lemma congruence_by_induction k : is_sound k &&& shows_congruence k = true -> Congruence.
Proof.
  unfold shows_congruence. intros H a b c E. split_tests. revert c. change (congruent a b). either H0.
  { assert (C : forall x y, concat x y = Some (eval (at_ [x; y]) (reduce (Call (Var 0) (Var 1))))).
    { intros. now rewrite <- result_formed, reduce_ok. }
    intros c. rewrite !C. split; (apply eval_equiv; [|assumption]); now intros [|[|[]]]. }
  split_tests. revert a b E. apply equiv_induction.
  - now split.
  - intros a b C c. split; symmetry; apply C.
  - intros a b c C C' d. split; (etransitivity; [apply C|apply C']).
  - intros o xs x y ys V E C. at_operator V H1.
    assert (I : In (length xs) (seq 0 (length (xs ++ x :: ys)))) by (apply in_seq; rewrite app_length; cbn; lia).
    apply (every H1) in I. replace (_ - _) with (length ys) in I by (rewrite app_length; cbn [length]; lia).
    apply (step_ok _ _ _ _ _ (at_ (x :: y :: xs ++ x :: ys)) H) in I; [now rewrite !eval_twin in I|].
    split; [lia|now split].
  - intros p env I. apply (every H0) in I. now apply (step_ok _ _ _ _ _ env H I).
Qed.
