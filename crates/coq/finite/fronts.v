(* What happens when an effect is put in front of another. A probe is a tree around one unknown. *)
Notation front L := (concat (single L)).
Definition on (t x : tree) := fill (fun _ => x) t.
Definition probe (e : eff) (p : tree) := result (fun _ => e) p.
Definition before (l : eff) := Call (quote l) (Var 0).
Definition probes (lefts : list eff) := Var 0 :: map before lefts.

Lemma result_on env t x e : result env x = Some e -> result env (on t x) = probe e t.
Proof. intros H. unfold on. rewrite interpret_fill. apply interpret_ext. auto. Qed.

Lemma probe_before l e : probe e (before l) = concat l e.
Proof. unfold probe, before. now rewrite result_call, result_quote. Qed.

(* The probes of an operator are trees over the probes of its arguments. *)
Definition unknowns ps n := flat_map (fun i => map (fun p => on p (Var i)) ps) (seq 0 n).
Definition unknown ps n j := nth j (unknowns ps n) Undefined.
Definition unfolded ps o n p := outermost (fun u => Var (position u (unknowns ps n))) (reduce (on p (generic o n))).
Definition unfolds ps := for_each_operator (fun o n => forallb (fun p =>
  let r := unfolded ps o n p in well_formed r &&& same (fill (unknown ps n) r) (reduce (on p (generic o n)))) ps).
Definition probed ps (xs : list eff) j := nth j (flat_map (fun x => map (probe x) ps) xs) None.

Lemma map_flat_map {A B C} (f : B -> C) (g : A -> list B) xs : map f (flat_map g xs) = flat_map (fun x => map f (g x)) xs.
Proof. induction xs; cbn; [|rewrite map_app]; congruence. Qed.

Lemma flat_map_map {A B C} (f : B -> list C) (g : A -> B) xs : flat_map f (map g xs) = flat_map (fun x => f (g x)) xs.
Proof. induction xs; cbn; congruence. Qed.

Lemma unknown_ok ps xs after j : result (at_ (xs ++ after)) (unknown ps (length xs) j) = probed ps xs j.
Proof.
  unfold unknown, probed, unknowns. rewrite <- (map_nth (result (at_ (xs ++ after)))). f_equal.
  transitivity (flat_map (fun x => map (probe x) ps) (map (at_ (xs ++ after)) (seq 0 (length xs)))).
  2: { f_equal. apply (map_nth_seq empty xs []). }
  rewrite map_flat_map, flat_map_map. apply flat_map_ext. intros i. rewrite map_map. apply map_ext. intros p. now apply result_on.
Qed.

Lemma unfolded_ok ps p o xs : unfolds ps = true -> In p ps -> valid o xs -> let r := unfolded ps o (length xs) p in
  well_formed r = true /\ probe (build o xs) p = interpret attempt (probed ps xs) r.
Proof.
  intros U I V r. unfold unfolds in U. at_operator V U. apply (every U) in I. fold r in I. cbv zeta in I. split_tests.
  split; [assumption|]. apply same_ok in I0.
  rewrite <- (result_on _ _ _ _ (result_generic o xs [] V)), <- reduce_ok, <- I0, interpret_fill.
  apply interpret_ext. intros. apply unknown_ok.
Qed.

(* In a model, the values of the probes of every effect are among finitely many vectors. *)
Definition vector m ps e := map (fun p => option_map (value m) (probe e p)) ps.
Definition component (vectors : list (list (option nat))) j := nth j (flat_map (fun v => v) vectors) None.
Definition estimate m vectors := interpret (strictly (operate m)) (component vectors).
Definition successors m ps vectors := flat_map (fun p =>
  let rs := map (unfolded ps (fst p) (snd p)) ps in
  map (fun args => map (estimate m args) rs) (tuples vectors (snd p))) operators.
Definition same_entry (x y : option nat) := match x, y with Some a, Some b => a =? b | None, None => true | _, _ => false end.
Definition has_vector vectors v := any (pairwise same_entry v) vectors.
Fixpoint closure m ps fuel vectors :=
  let next := successors m ps vectors in
  if forallb (has_vector vectors) next then Some vectors else
  match fuel with
  | 0 => None
  | S fuel => closure m ps fuel (fold_left (fun all v => if has_vector all v then all else v :: all) next vectors)
  end.
Definition all_vectors m ps := if unfolds ps then closure m ps 2000 [] else None.

Lemma component_ok m ps xs j : component (map (vector m ps) xs) j = option_map (value m) (probed ps xs j).
Proof.
  unfold component, probed. rewrite <- (map_nth (option_map (value m))), flat_map_map, map_flat_map. f_equal.
  apply flat_map_ext. intros. now rewrite map_map.
Qed.

Lemma estimate_ok m ps xs : forall t, well_formed t = true ->
  estimate m (map (vector m ps) xs) t = option_map (value m) (interpret attempt (probed ps xs) t).
Proof.
  apply formed_induction; [apply component_ok|]. intros o ts V IH. unfold estimate in *. cbn [interpret].
  rewrite (map_ext_Forall _ _ IH). unfold attempt_with at 2. rewrite map_length, V. unfold strictly.
  assert (S : forall us : list (option eff), sequence (map (option_map (value m)) us) = option_map (map (value m)) (sequence us) /\
    forall ys, sequence us = Some ys -> length ys = length us).
  { induction us as [|[] us [E L]]; cbn; [now split; [|intros ? [= <-]]| |easy].
    rewrite E. destruct (sequence us); [|easy]. split; [reflexivity|]. intros ? [= <-]. cbn. auto. }
  rewrite <- map_map. destruct (S (map (interpret attempt (probed ps xs)) ts)) as [-> L].
  destruct (sequence _) as [ys|]; [|reflexivity]. cbn [option_map]. rewrite value_build; [reflexivity|].
  rewrite <- (map_id ys). apply has_arity_valid. now rewrite (L _ eq_refl), map_length.
Qed.

Lemma closure_ok m ps fuel : forall first vectors, closure m ps fuel first = Some vectors ->
  forallb (has_vector vectors) (successors m ps vectors) = true.
Proof.
  induction fuel; intros first vectors; cbn [closure]; destruct (forallb _ (successors m ps first)) eqn:E;
    try discriminate; try apply IHfuel; intros [= <-]; exact E.
Qed.

Lemma all_vectors_ok m ps vectors : all_vectors m ps = Some vectors -> unfolds ps = true /\ forall e, In (vector m ps e) vectors.
Proof.
  unfold all_vectors. destruct (unfolds ps) eqn:U; [|easy]. intros C. apply closure_ok in C. split; [reflexivity|].
  induction e as [o xs V IH] using effect_induction.
  assert (I : In (vector m ps (build o xs)) (successors m ps vectors)).
  { apply in_flat_map. exists (o, length xs). split; [now apply valid_operator|]. apply in_map_iff.
    exists (map (vector m ps) xs). split; [|now apply in_tuples]. rewrite map_map. apply map_ext_in. intros p I.
    destruct (unfolded_ok ps p o xs U I V) as [W ->]. now apply estimate_ok. }
  apply (every C), any_ok in I as (v & I & E). apply pairwise_eq in E; [congruence|].
  apply Forall_forall. intros [a|] _ [b|] H; try easy. now apply Nat.eqb_eq in H as ->.
Qed.

(* The values of e and of L in front of e. If they cannot be followed, all are possible. *)
Definition fronts m (L : label) : list (nat * nat) :=
  match all_vectors m (probes (single L :: later_lefts L)) with
  | Some vectors => flat_map (fun v => match v with Some a :: Some b :: _ => [(a, b)] | _ => [] end) vectors
  | None => list_prod (elements m) (elements m)
  end.

Lemma fronts_ok m L e w : front L e = Some w -> In (value m e, value m w) (fronts m L).
Proof.
  intros H. unfold fronts. destruct (all_vectors _ _) eqn:E; [|apply in_prod; apply value_element].
  apply in_flat_map. eexists. split; [apply (proj2 (all_vectors_ok _ _ _ E) e)|].
  cbn [vector probes map]. rewrite probe_before, H. now left.
Qed.

Definition never_starts m (L : label) (v : nat) := forallb (fun p => negb (snd p =? v)) (fronts m L).

Lemma never_starts_ok m L e : is_model m = true -> never_starts m L (value m e) = true -> ~ below (single L) e.
Proof.
  intros M H (c & w & F & E). apply (fronts_ok m), (every H) in F. cbn [snd] in F.
  now rewrite (value_equiv m M _ _ E), Nat.eqb_refl in F.
Qed.

(* For most algebras, L in front of x is one context around x. *)
Definition has_context (L : label) := well_formed (context_of L) &&&
  for_each_operator (fun o n => same (reduce (on (before (single L)) (generic o n))) (on (context_of L) (generic o n))).

Lemma context_ok L env t : has_context L = true -> front L (eval env t) = Some (eval env (on (context_of L) t)).
Proof.
  unfold has_context, on at 3. intros H. split_tests. rewrite interpret_fill.
  destruct (build_view (eval env t)) as (o & xs & V & ->). at_operator V H0. apply same_ok in H0.
  pose proof (fun p => result_on _ p _ _ (result_generic o xs [] V)) as R.
  rewrite <- probe_before, <- R, <- reduce_ok, H0, R. now apply result_formed.
Qed.

Lemma context_respects L a b : has_context L = true -> equiv a b -> agree (front L a) (front L b).
Proof.
  intros H E. rewrite (context_ok L (fun _ => a) (Var 0) H : front L a = _), (context_ok L (fun _ => b) (Var 0) H : front L b = _).
  unfold has_context, on in *. split_tests. rewrite !interpret_fill. now apply eval_equiv.
Qed.

(* Otherwise it is a recursion, which respects equivalence if it does not mind a rule at the root. *)
Definition respects (k : toolkit) (l : eff) :=
  unfolds (probes [l]) &&& forallb (fun p => well_formed (fst p) &&& well_formed (snd p) &&&
    has_goal (goals k) false (Call (quote l) (fst p)) (Call (quote l) (snd p))) instances.

Lemma Forall2_nth {A} (R : A -> A -> Prop) xs ys d : R d d -> Forall2 R xs ys -> forall j, R (nth j xs d) (nth j ys d).
Proof. induction 2; intros []; cbn; auto. Qed.

Lemma respects_ok k l : is_sound k = true -> respects k l = true -> forall a b, equiv a b -> agree (concat l a) (concat l b).
Proof.
  unfold respects. intros S H. split_tests. apply equiv_induction; [reflexivity|now symmetry|etransitivity; eassumption| |].
  - intros o xs x y ys V E IH. rewrite <- !probe_before.
    destruct (unfolded_ok _ (before l) _ _ H ltac:(cbn; auto) V) as [W ->].
    destruct (unfolded_ok _ (before l) _ _ H ltac:(cbn; auto) (valid_other _ _ _ y _ V)) as [_ ->].
    rewrite !app_length in *. apply (alike_formed equiv equiv_build); [|assumption].
    apply Forall2_nth; [exact I|]. rewrite !flat_map_app. cbn [flat_map probes map app]. rewrite !probe_before.
    assert (R : forall us, Forall2 agree us us) by (induction us; constructor; easy).
    apply Forall2_app; [apply R|]. repeat (apply Forall2_cons; [assumption|]). apply R.
  - intros p env I. apply (every H0) in I. split_tests. apply (goal_ok k false _ _ env S) in I0; [|easy].
    now rewrite !result_call, result_quote, !result_formed in I0.
Qed.
