(* A model keeps the rules if the two sides of each have one state, whatever states their open parts
   have. Then equivalent effects have the same state. *)
From Coq Require Import List Bool Arith.
From Eacheck Require Import Typelikes Calculus Statements Kinding.
From Eacheck Require Import Datums Terms Schemas Worlds Evaluation Branches Truths Calculations.
From Eacheck Require Import Scripts.
Import ListNotations.

(* Leaves the parameters alone, and makes the other unknowns undefined. *)
Notation of_parameters :=
  (assertions_at (fun u => match u with Free _ => Meta u | _ => undefined_term end)).

Lemma parameters_hold effects programs goal I env env' premises :
  (forall n, env' (Free n) = env (Free n)) ->
  Forall (holds effects programs goal (value I env)) (of_parameters premises) ->
  Forall (holds effects programs goal (value I env')) (of_parameters premises).
Proof.
  intros same.
  rewrite !(all_hold_map _ _ _ _ (value I (fun u => match u with Free _ => env u | _ =>
    undefined end)));
    trivial; apply value_at_values; intros []; cbn; auto.
Qed.

Section Automata.
Variables (W : world) (number : nat).
Local Notation effects := (its_algebra W).
Local Notation programs := (its_language W).
Local Notation m := (automaton_at W number).

Fixpoint open_effects (t : term) : list term :=
  match t with
  | Term root parts =>
    List.concat (effects_among (snd (chart_of W m root)) (map open_effects parts))
  | _ => [t]
  end.

(* The state of an effect, from those of its open parts. Its rows are chosen only once. *)
Fixpoint skeleton (here : branch) (t : term) : list (term * nat) -> option nat :=
  match t with
  | Term root parts =>
      let found := rows_of_term W here (evaluated W here) m (parameter_terms m) root parts in
      let inner := effects_among (snd (chart_of W m root)) (map (skeleton here) parts) in
      fun states => bind found (fun found =>
        option_map (next_state m found) (all_found (fun run => run states) inner))
  | _ => fun states => option_map snd (find (fun entry => same_term t (fst entry)) states)
  end.

Fixpoint for_all_states (open : list term) (check : list (term * nat) -> bool) states : bool :=
  match open with
  | [] => check states
  | t :: open => forallb (fun state =>
    for_all_states open check ((t, state) :: states)) (seq 0 (S (last_state m)))
  end.

Definition have_one_state (one : schema) (here : branch) : bool :=
  let (t, u) := (evaluated W here (first_term one), evaluated W here (second_term one)) in
  let (first, second) := (skeleton here t, skeleton here u) in
  for_all_states (distinct same_term (open_effects t ++ open_effects u))
    (fun states => match first states, second states with Some x, Some y => x =? y | _, _ =>
      false end) [].

Definition keeps_rules : list script -> bool :=
  all_pairs (fun one steps =>
    is_followed W [] (Build_task [] [] (fun _ => false)) [] (have_one_state one) steps
    (branch_of W (of_parameters (its_premises m) ++ rule_premises W one)))
      (rule_schemas (its_outline W)).

Definition same_state_denial : list assertion :=
  let state t := Call (State_In number) (t :: parameter_terms m) in
  of_parameters (its_premises m) ++
  [Alike true x_term y_term; Tested false (Fits (state x_term) (Exactly (state y_term)))].

Hypothesis proper : is_proper_world W.
Variables (sigma : substitution) (goal : Prop).
Hypothesis substituting : @is_substitution effects programs sigma.
Local Notation val := (value (interpret W sigma)).
Local Notation holds env := (holds effects programs goal (val env)).
Local Notation state env := (state_of W m (map (val env) (parameter_terms m))).

Definition are_states env : list (term * nat) -> Prop :=
  Forall (fun entry => state env (val env (fst entry)) = snd entry).

Lemma skeleton_sound env here states t :
  is_true_branch W here sigma goal env -> are_states env states ->
  forall x, skeleton here t states = Some x -> state env (val env t) = x.
Proof.
  intros sound right.
  assert (open :
    forall t x, option_map snd (find (fun entry => same_term t (fst entry)) states) = Some x ->
    state env (val env t) = x).
  { intros u x. destruct (find _ _) eqn:found; intros [= <-].
    apply find_some in found as [member ->%same_term_sound].
    exact (proj1 (Forall_forall _ _) right _ member). }
  induction t as [| root parts each |] using term_induction; [apply open | | apply open].
  intros x. cbn [skeleton value state_of].
  destruct (rows_of_term _ _ _ _ _ _ _) eqn:chosen; [| easy].
  rewrite (rows_of_term_sound _ _ proper _ _ _ sound _
    (evaluated_value _ _ proper _ _ _ sound) _ _ _ _ _ chosen).
  destruct (all_found _ _) as [inner |] eqn:all; intros [= <-]. f_equal. clear chosen.
  revert inner all.
  generalize (snd (chart_of W m root)).
  induction each as [| t parts first _ rest]; intros [| k Ks] inner; try (now intros [= <-]).
  cbn [map effects_among]. destruct (same_kind k Eff); cbn [app all_found]; [| apply rest].
  destruct (skeleton here t states); [| easy]. destruct (all_found _ _) eqn:later; intros [= <-].
  f_equal; auto.
Qed.

Lemma for_all_states_sound env check open : forall states, are_states env states ->
  for_all_states open check states = true ->
    exists states, are_states env states /\ check states = true.
Proof.
  induction open as [| t open rest]; intros states right; cbn [for_all_states]; [eauto |].
  rewrite forallb_forall. intros all. apply (rest ((t, state env (val env t)) :: states));
    [now constructor | apply all, state_is_listed].
Qed.

Lemma have_one_state_sound env one here :
  is_true_branch W here sigma goal env -> have_one_state one here = true ->
  state env (val env (first_term one)) = state env (val env (second_term one)).
Proof.
  intros sound (states & right & same)%(for_all_states_sound env); [| constructor].
  destruct (skeleton here (evaluated W here (first_term one)) states) eqn:first; [| easy].
  destruct (skeleton here (evaluated W here (second_term one)) states) eqn:second; [| easy].
  apply (skeleton_sound _ _ _ _ sound right) in first, second. apply Nat.eqb_eq in same.
  rewrite (evaluated_value _ _ proper _ _ _ sound) in first, second. congruence.
Qed.

Lemma all_pairs_left {A B} (relate : A -> B -> bool) xs ys x :
  all_pairs relate xs ys = true -> In x xs -> exists y, relate x y = true.
Proof. intros all%all_pairs_exact. induction all; [easy | intros [<- |]; eauto]. Qed.

Lemma equiv_keeps_state steps env a b : keeps_rules steps = true ->
  Forall (holds env) (of_parameters (its_premises m)) -> equiv effects programs a b ->
  (state env (code a) = state env (code b) -> goal) -> goal.
Proof.
  intros kept premises.
  induction 1 as [a b ruled first second | | ? ? _ turned | ? ? ? _ earlier _ later
                 | F before a b after _ inside place]; intros finish; auto.
  - destruct (rule_is_listed _ proper sigma goal _ _ env ruled first second)
      as (one & values & listed & instance & a_is & b_is).
    destruct (all_pairs_left _ _ _ _ kept listed) as [own followed]. revert followed.
    apply (is_followed_sound _ _ proper sigma goal substituting (Forall_nil _) _ _ _
      (with_binding_of values env));
      [constructor | constructor | |].
    + intros here sound same%(have_one_state_sound _ _ _ sound). apply finish.
      rewrite a_is, b_is in same. unfold parameter_terms in *. now rewrite map_map in *.
    + apply (branch_of_sound _ proper), Forall_app. split; [| assumption].
      revert premises. now apply parameters_hold.
  - apply earlier. intros ?. apply later. intros ?. apply finish. congruence.
  - apply inside. intros same. apply finish. cbn [code applied]. rewrite !map_app.
    apply state_around; [now rewrite map_length | assumption].
Qed.

Proposition same_state_is_true steps :
  keeps_rules steps = true -> is_always_refuted W sigma goal same_state_denial.
Proof.
  intros kept env [premises [alike denied%Forall_inv]%Forall_cons_iff]%Forall_app.
  read_holds. cbn [value] in alike, denied. rewrite <- not_true_iff_false, passed_same in denied.
  cbn [value map interpret] in denied.
  destruct alike as [same | (a & b & x_is & y_is & member & same)]; [now rewrite same in denied |].
  apply (equiv_keeps_state _ _ _ _ kept premises same). intros one_state. destruct denied.
  rewrite x_is, y_is, one_state,
    !(proj2 (test_is_a_exact _ _ _ _ (world_is_plain _ proper))); trivial;
    apply is_a_code; [apply (equiv_belongs _ _ _ _ same) |]; assumption.
Qed.
End Automata.
