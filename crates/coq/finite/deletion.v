(* What delta does to a label in front: it takes the label of the states off, and passes any other. *)
Section Deletion.
  Context (k : toolkit).
  Context (s : states).
  Notation m := (model_of s).
  Notation is_found e := (finds s (value m e) = true).

  Definition passes (is_own : bool) (K : label) (x : eff) := forall w, front K x = Some w -> is_found w ->
    agree (Some (delta s w)) (if is_own then Some x else front K (delta s x)).

  Definition passes_context (is_own : bool) (K : label) := let c := on (context_of K) (Var 0) in
    for_states m 1 (fun vs => has_delta s vs c &&& (negb (finds s (state m vs c)) |||
      derivable k s vs [] (delta_at s vs c) (if is_own then Var 0 else on (context_of K) (Var 1)))).

  Lemma passes_context_ok is_own K : keeps_shapes k s = true -> has_context K = true ->
    passes_context is_own K = true -> forall x, passes is_own K x.
  Proof.
    intros H C P x w F Found. apply keeps_shapes_ok in H as (S & M & Shape).
    rewrite (context_ok K (at_ [x]) (Var 0) C : front K x = _) in F. injection F as <-.
    apply (for_states_ok m _ [x]) in P. cbv beta in P. split_tests. pose proof (delta_at_ok s _ _ P) as D.
    unfold has_delta in P. split_tests. apply Nat.leb_le in P2. rewrite state_ok, Found in P0 by assumption.
    apply (derivable_ok _ _ _ []) in P0; auto. unfold holds in P0. cbn [fst snd] in P0. rewrite D in P0.
    destruct is_own; [exact P0|]. now rewrite (context_ok K (at_ [x; delta s x]) (Var 1) C : front K (delta s x) = _).
  Qed.

  (* In a recursion, the hypothesis gives the delta of each call. The deltas of n arguments start at n. *)
  Definition argument_of (K : label) n (u : tree) := find (fun i => same u (on (before (single K)) (Var i))) (seq 0 n).
  Definition assumed_delta (is_own : bool) K n (u : tree) (v : option nat) : option tree :=
    match v, u, argument_of K n u with
    | None, _, _ => None
    | Some v, Var i, _ => if i <? n then Some (Var (n + i)) else None
    | Some v, _, Some i =>
        if finds s v then Some (if is_own then Var i else on (before (single K)) (Var (n + i)))
        else if has_rest s v then None else Some (quote empty)
    | _, _, _ => None
    end.

  Lemma assumed_delta_ok is_own K xs u d : Forall (passes is_own K) xs -> let env := at_ (xs ++ map (delta s) xs ++ []) in
    assumed_delta is_own K (length xs) u (option_map (value m) (result env u)) = Some d ->
    exists w, result env u = Some w /\ agree (result env d) (Some (delta s w)).
  Proof.
    intros IH env. unfold assumed_delta. destruct (result env u) as [w|] eqn:E; [|easy]. cbn [option_map]. intros H. exists w.
    split; [reflexivity|]. destruct u as [i|o ts].
    { destruct (Nat.ltb_spec i (length xs)) as [L|]; [|easy]. injection H as <-. injection E as <-. cbn [interpret]. unfold env.
      now destruct (at_argument s xs [] i L) as [-> ->]. }
    destruct (argument_of _ _ _) as [i|] eqn:A; [|easy]. apply find_some in A as [L A]. apply in_seq in L. apply same_ok in A.
    destruct (at_argument s xs [] i ltac:(lia)) as [X D]. fold env in X, D.
    rewrite A, (result_on env _ _ (env i)), probe_before, X in E by reflexivity. destruct (finds s _) eqn:F.
    - injection H as <-. rewrite (proj1 (Forall_nth _ _) IH i empty ltac:(lia) w E F). destruct is_own.
      + cbn [interpret]. now rewrite X.
      + now rewrite (result_on env _ _ (env (length xs + i))), probe_before, D.
    - destruct (has_rest s _) eqn:R; [easy|]. injection H as <-. now rewrite result_quote, delta_plain.
  Qed.

  Definition or_zero (v : option nat) := match v with Some v => v | None => 0 end.
  Definition passes_step (is_own : bool) K o n (args : list (list (option nat))) :=
    let ps := probes [single K] in let r := unfolded ps o n (before (single K)) in
    match estimate m args r with None => true | Some v => negb (finds s v) ||| (
      let assumed j := assumed_delta is_own K n (unknown ps n j) (component args j) in
      let sd j := match assumed j with Some d => d | None => Undefined end in
      let expected := if is_own then generic o n
        else reduce (on (before (single K)) (rest s o (map (fun v => or_zero (hd None v)) args))) in
      forallb (fun j => if assumed j then true else false) (variables r) &&&
      settles (by_lemmas (lemmas k)) (flat_map (fun j => [unknown ps n j; sd j]) (variables r))
        (delta_tree s (fun j => or_zero (component args j)) (unknown ps n) sd r) expected)
    end.
  Definition passes_recursion (is_own : bool) (K : label) :=
    match all_vectors m (probes [single K]) with
    | Some vectors => for_each_operator (fun o n => forallb (passes_step is_own K o n) (tuples vectors n))
    | None => false
    end.

  Lemma passes_recursion_ok is_own K : is_sound k = true -> passes_recursion is_own K = true -> forall x, passes is_own K x.
  Proof.
    unfold passes_recursion. set (ps := probes [single K]). destruct (all_vectors m ps) as [vectors|] eqn:A; [|easy].
    apply all_vectors_ok in A as [U A]. intros S H. induction x as [o xs V IH] using effect_induction. intros w F Found.
    at_operator V H.
    apply (fun H => every H (in_tuples (vector m ps) _ xs (proj2 (Forall_forall _ _) (fun x _ => A x)))) in H.
    destruct (unfolded_ok ps (before (single K)) o xs U ltac:(cbn; auto) V) as [W R]. rewrite probe_before, F in R.
    unfold passes_step in H. fold ps in H. cbv zeta in H. set (r := unfolded _ _ _ _) in *.
    rewrite estimate_ok, <- R in H by assumption. cbn [option_map] in H. rewrite Found in H. cbn [negb] in H. split_tests.
    set (env := at_ (xs ++ map (delta s) xs ++ [])). set (vals j := or_empty (probed ps xs j)).
    match type of H0 with context [delta_tree s ?st ?sx ?sd r] =>
      assert (G : forall j, In j (variables r) -> st j = value m (vals j) /\ result env (sx j) = Some (vals j) /\
        agree (result env (sd j)) (Some (delta s (vals j)))) end.
    { intros j I. apply (every H) in I. cbv beta. unfold vals. rewrite component_ok, <- (unknown_ok ps xs (map (delta s) xs ++ [])) in *.
      destruct (assumed_delta _ _ _ _ _) as [d|] eqn:D; [|easy]. apply (assumed_delta_ok _ _ _ _ _ IH) in D as (u & E & D).
      unfold env. now rewrite E. }
    apply (settles_ok equiv _ (by_lemmas_ok _ (sound_lemmas _ S)) env) in H0.
    2: { intros u I. apply in_flat_map in I as (j & J & I). apply G in J as (_ & X & D).
         destruct I as [<-|[<-|[]]]; [congruence|]. intros E. now rewrite E in D. }
    apply (delta_tree_ok s env vals _ _ _ r W) in G as D. fold agree in H0. rewrite D in H0.
    rewrite result_defined, result_formed in R; [|assumption|].
    2: { intros j I E. now rewrite (result_strict _ j r) in R. }
    injection R as ->. etransitivity; [exact H0|]. unfold env. destruct is_own; [now rewrite result_generic|].
    rewrite reduce_ok, map_map, (result_on _ _ _ (delta s (build o xs))), probe_before; [reflexivity|].
    now rewrite result_formed, (delta_build _ _ _ []) by auto using rest_formed.
  Qed.

  Definition own_is_found (L : label) := forallb (fun p => finds s (snd p)) (fronts m L).
  Definition is_kept_past (M : label) := forallb (fun p => finds s (fst p) ||| negb (finds s (snd p))) (fronts m M).

  Lemma own_is_found_ok L x w : own_is_found L = true -> front L x = Some w -> is_found w.
  Proof. intros H F. exact (every H (fronts_ok m _ _ _ F)). Qed.

  Lemma is_kept_past_ok M x w : is_kept_past M = true -> front M x = Some w -> is_found w -> is_found x.
  Proof. intros H F W. apply (fronts_ok m), (every H) in F. cbn [fst snd] in F. rewrite W in F. now either F. Qed.

  Definition deletes (L : label) := keeps_shapes k s &&& keeps_rules k s &&& own_is_found L &&& forallb (fun K =>
    let is_own := same_label L K in (is_own ||| is_kept_past K) &&&
    if has_context K then passes_context is_own K else passes_recursion is_own K) labels.

  Section Deletes.
    Context (L : label).
    Context (checked : deletes L = true).

    Lemma deletes_front K x : passes (same_label L K) K x.
    Proof.
      pose proof checked as H. unfold deletes in H. split_tests. at_label K H0. split_tests.
      destruct (has_context K) eqn:C; [now apply passes_context_ok|apply passes_recursion_ok; [now apply (keeps_shapes_ok k s)|assumption]].
    Qed.

    Lemma deletes_equiv a b : equiv a b -> is_found a -> is_found b /\ equiv (delta s a) (delta s b).
    Proof.
      pose proof checked as H. unfold deletes in H. split_tests. intros E. split; [|now apply (delta_equiv k)].
      now rewrite <- (value_equiv m (proj1 (proj2 (keeps_shapes_ok k s H))) _ _ E).
    Qed.

    Lemma deletes_own x w : front L x = Some w -> is_found w /\ equiv (delta s w) x.
    Proof.
      pose proof checked as H. unfold deletes in H. split_tests. intros F. pose proof (own_is_found_ok _ _ _ H1 F) as W.
      split; [assumption|]. pose proof (deletes_front L x w F W) as P. now destruct (same_label_spec L L).
    Qed.

    Lemma deletes_other K x w : L <> K -> front K x = Some w -> is_found w ->
      is_found x /\ agree (Some (delta s w)) (front K (delta s x)).
    Proof.
      pose proof checked as H. unfold deletes in H. split_tests. intros N F W. pose proof (deletes_front K x w F W) as P.
      at_label K H0. split_tests.
      destruct (same_label_spec L K); [easy|]. eauto using is_kept_past_ok.
    Qed.
  End Deletes.
End Deletion.

(* An effect that is found has the label in front of its delta. *)
Definition preserves_by_states k s (L : label) := keeps_shapes k s &&& has_context L &&& own_is_found s L &&&
  forallb (fun v => listed (on (context_of L) (Var 1), Var 0) [shape s v]) (found s) &&&
  forallb (fun M => exempt L M ||| is_kept_past s M) labels.

Lemma preserves_by_states_ok k s L M : preserves_by_states k s L = true -> exempt L M = false -> preserves L M.
Proof.
  unfold preserves_by_states. intros H N x y a b A B E. split_tests. apply keeps_shapes_ok in H as (_ & Model & Shape).
  at_label M H0. rewrite N in H0.
  apply (own_is_found_ok s _ _ _ H2) in A. rewrite (value_equiv _ Model _ _ E) in A.
  apply (is_kept_past_ok s _ _ _ H0 B), member_ok, (every H1), listed_ok in A. destruct A as [A|[]].
  specialize (Shape y y). rewrite A in Shape. eexists _, _. split; [apply context_ok, H3|exact Shape].
Qed.

(* The delta for M, on both sides of the premise, leaves L in front. *)
Lemma preserves_by_deletion k s L M : deletes k s M = true -> L <> M -> preserves L M.
Proof.
  intros H N x y a b A B E. apply (deletes_own k s M H) in B as [F B]. symmetry in E.
  apply (deletes_equiv k s M H _ _ E) in F as [F D]. apply (deletes_other k s M H L x) in F as [_ F]; auto.
  destruct (front L (delta s x)) as [w|] eqn:W; [|easy]. exists (delta s x), w. cbn in F. split; [assumption|]. now rewrite <- F, <- D.
Qed.

Lemma removes_by_deletion k s L : deletes k s L = true -> fronts_respect -> removes L.
Proof.
  intros H R ls e1 e2 a b N A B E. apply (deletes_own k s L H) in A as [F A]. apply (deletes_equiv k s L H _ _ E) in F as [F D].
  rewrite A in D. clear a A E. revert e1 b B F D. induction ls as [|K ls IH]; cbn [app prefix]; intros e1 b B F D.
  - exists e2. split; [reflexivity|]. rewrite D. now apply (deletes_own k s L H).
  - destruct (prefix (ls ++ [L]) e2) as [t|]; [|easy]. apply (deletes_other k s L H K t) in F as [F P]; [|intros ->; apply N; now left|assumption].
    destruct (IH ltac:(cbn in N; tauto) (delta s t) t eq_refl F) as (c & -> & C); [reflexivity|].
    rewrite (R K _ _ C) in P. destruct (front K c) as [w|]; [|easy]. exists w. now rewrite D.
Qed.
