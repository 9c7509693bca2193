(* A script is a tree of cases. It leads from the denial of a clause to a contradiction. *)
From Coq Require Import List Bool Arith Lia Wf_nat.
From Eacheck Require Import Typelikes Calculus Statements.
From Eacheck Require Import Datums Terms Unifier Schemas Worlds Evaluation Branches Truths.
From Eacheck Require Import Calculations.
Import ListNotations.

Inductive origin :=
| From_Rule (number : nat)
| From_Truth (used : truth)
| From_Known (number :
  nat)         (* among the clauses of models, calculations and earlier lemmas *)
| From_Given (number : nat)
| From_Induction (number : nat).    (* among those of the task itself, at smaller values *)

Inductive script :=
| Done
(* [so] finishes the case in which the assertion holds. In [rest] it does not. *)
| Split (said : assertion) (so rest : script)
(* All of this instance of a denial holds, but for one assertion at most. In [rest] that does
   not. *)
| Use (from : origin) (values : list (unknown * term)) (rest : script).

(* Clauses to prove, for any values of the fixed unknowns of which the given clauses are true. *)
Record task := { denials : list (list assertion); given_denials : list (list assertion); is_fixed :
  unknown -> bool }.

(* The unknowns that the induction is on, and a script for each clause. *)
Record argument := { induction_on : list unknown; scripts : list script }.

Fixpoint datum_size (d : datum) : nat := let (_, parts) := d in S (list_sum (map datum_size parts)).

Definition is_inside (part whole : term) : bool :=
  match whole with Term _ parts => some (is_part part) parts | _ => false end.

Lemma part_is_smaller I env part whole :
  (is_inside part whole = true -> datum_size (value I env part) < datum_size (value I env whole)) /\
  (is_part part whole = true -> datum_size (value I env part) <= datum_size (value I env whole)).
Proof.
  assert (weaker : forall whole,
    (is_inside part whole = true ->
      datum_size (value I env part) < datum_size (value I env whole)) ->
    is_part part whole = true -> datum_size (value I env part) <= datum_size (value I env whole)).
  { intros [] strict [<-%same_term_sound | ?%strict]%orb_prop; lia. }
  enough (strict : is_inside part whole = true ->
    datum_size (value I env part) < datum_size (value I env whole)) by auto.
  induction whole as [| root parts each |] using term_induction; try easy. cbn.
  induction each as [| t parts first _ rest]; [easy |].
  intros [?%(weaker _ first) | ?%rest]%orb_prop; cbn; unfold list_sum in *; lia.
Qed.

Section Scripts.
Variables (W : world) (known : list (list assertion)).
Local Notation effects := (its_algebra W).
Local Notation programs := (its_language W).

Section Following.
Variables (todo : task) (on : list unknown) (finish : branch -> bool).

Definition is_smaller (here : branch) (values : list (unknown * term)) : bool :=
  let pairs := map (fun u => (evaluated W here (giving values u), evaluated W here (Meta u))) on in
  forallb (fun '(new, old) => is_part new old) pairs &&
    existsb (fun '(new, old) => is_inside new old) pairs.

Definition denial_from (here : branch) (from : origin) (values : list (unknown * term)) :=
  let leaves_fixed := forallb (fun entry => negb (is_fixed todo (fst entry))) values in
  match from with
  | From_Rule number => option_map (rule_denial W) (nth_error (rule_schemas (its_outline W)) number)
  | From_Truth used => denial_of W used
  | From_Known number => nth_error known number
  | From_Given number => if leaves_fixed then nth_error (given_denials todo) number else None
  | From_Induction number => if leaves_fixed && is_smaller here values
    then nth_error (denials todo) number else None
  end.

Definition using_denial (here : branch) (denial : list assertion) (next : option branch -> bool) :=
  match filter (fun said => negb (is_seen W here said)) denial with
  | [] => true
  | [said] => next (narrowed W [opposite said] here)
  | _ => false
  end.

(* [finish] decides on a case that ends without a contradiction. *)
Fixpoint is_followed (steps : script) (reached : option branch) : bool :=
  match reached, steps with
  | None, _ => true
  | Some here, Done => finish here
  | Some here, Split said so rest =>
      is_followed so (narrowed W [said] here) &&> using_denial here [said] (is_followed rest)
  | Some here, Use from values rest =>
      match denial_from here from values with
      | Some denial => using_denial here (assertions_at (giving values) denial) (is_followed rest)
      | None => false
      end
  end.
End Following.

Definition settles (todo : task) (given : argument) : bool :=
  all_pairs (fun denial steps =>
    is_followed todo (induction_on given) (fun _ => false) steps (branch_of W denial))
    (denials todo) (scripts given).

(** Soundness. *)

Hypothesis proper : is_proper_world W.
Variables (sigma : substitution) (goal : Prop).
Hypothesis substituting : @is_substitution effects programs sigma.
Local Notation val := (value (interpret W sigma)).
Local Notation holds env := (holds effects programs goal (val env)).
Local Notation is_refuted env := (is_refuted effects programs goal (val env)).
Local Notation is_true_branch env here := (is_true_branch W here sigma goal env).

Definition is_always_refuted (denial : list assertion) : Prop := forall env, is_refuted env denial.

Hypothesis known_are_true : Forall is_always_refuted known.

Definition keeps_fixed (todo : task) (env env' : unknown -> datum) : Prop :=
  forall u, is_fixed todo u = true -> env' u = env u.

Definition is_given (todo : task) (env : unknown -> datum) : Prop :=
  forall env', keeps_fixed todo env env' -> Forall (is_refuted env') (given_denials todo).

Definition is_done (todo : task) : Prop :=
  forall env, is_given todo env -> Forall (is_refuted env) (denials todo).

Definition weight_of (on : list unknown) (env : unknown -> datum) :=
  list_sum (map (fun u => datum_size (env u)) on).

Lemma is_smaller_sound on here values env :
  is_true_branch env here -> is_smaller on here values = true ->
  weight_of on (fun u => val env (giving values u)) < weight_of on env.
Proof.
  intros sound. unfold is_smaller, weight_of, list_sum.
  match goal with |- ?all && ?one = true -> ?new < ?old =>
    enough (both : all = true -> new <= old /\ (one = true -> new < old)) end.
  { intros [? ?]%andb_prop. now apply both. }
  induction on as [| u on rest]; [easy |]. cbn [map forallb existsb fold_right].
  destruct (part_is_smaller (interpret W sigma) env (evaluated W here (giving values u))
    (evaluated W here (Meta u))) as [strict weak].
  rewrite !(evaluated_value _ _ proper _ _ _ sound) in strict, weak. cbn [value] in strict, weak.
  intros [?%weak [? later]%rest]%andb_prop. split; [| intros [?%strict | ?%later]%orb_prop]; lia.
Qed.

Lemma using_denial_sound env here denial next : is_true_branch env here -> is_refuted env denial ->
  (forall reached, is_true_result W sigma goal env reached -> next reached = true -> goal) ->
  using_denial here denial next = true -> goal.
Proof.
  intros sound refuted onwards. unfold using_denial.
  assert (open :
    Forall (holds env) (filter (fun said => negb (is_seen W here said)) denial) -> goal).
  { intros all. apply refuted. rewrite Forall_forall in *. intros said member.
    destruct (is_seen W here said) eqn:seen;
      [exact (is_seen_sound _ _ proper _ _ _ sound _ seen) |].
    apply all, filter_In. now rewrite seen. }
  destruct (filter _ denial) as [| said []]; [auto | | easy]. intros followed.
  apply (either_way effects programs goal (val env) said); [auto |]. intros other.
  revert followed. apply onwards, narrowed_sound; auto.
Qed.

Section FollowingSound.
Variables (todo : task) (on : list unknown) (finish : branch -> bool) (env : unknown -> datum).
Hypothesis given : is_given todo env.
Hypothesis smaller :
  forall env', keeps_fixed todo env env' -> weight_of on env' < weight_of on env ->
  Forall (is_refuted env') (denials todo).
Hypothesis finished : forall here, is_true_branch env here -> finish here = true -> goal.

Lemma denial_from_sound here from values denial : is_true_branch env here ->
  denial_from todo on here from values = Some denial ->
    is_refuted (fun u => val env (giving values u)) denial.
Proof.
  intros sound.
  assert (kept : forallb (fun entry => negb (is_fixed todo (fst entry))) values = true ->
    keeps_fixed todo env (fun u => val env (giving values u))).
  { intros all u fixed. induction values as [| [v t] others rest]; [reflexivity |].
    apply andb_prop in all as [free ?]. cbn in *. destruct (same_unknown u v) eqn:same; [| auto].
    apply same_unknown_exact in same as <-. now rewrite fixed in free. }
  destruct from; cbn [denial_from].
  - destruct (nth_error _ _) eqn:listed; intros [= <-]. eauto using rule_is_refuted, nth_error_In.
  - now apply truth_is_true.
  - intros member%nth_error_In. now apply (proj1 (Forall_forall _ _) known_are_true).
  - destruct (forallb _ _); [intros member%nth_error_In | easy]. revert denial member.
    apply Forall_forall. auto.
  - destruct (_ && _) eqn:allowed; [intros member%nth_error_In | easy]. revert denial member.
    apply andb_prop in allowed as [? ?]. apply Forall_forall. eauto using is_smaller_sound.
Qed.

Lemma is_followed_sound steps : forall reached, is_true_result W sigma goal env reached ->
  is_followed todo on finish steps reached = true -> goal.
Proof.
  induction steps as [| said so first rest later | from values rest later];
    intros [here |] sound; trivial; cbn [is_followed]; [now apply finished | |].
  - intros [case others]%andb_prop. revert others. apply (using_denial_sound env); trivial.
    intros holding. revert case. now apply first, narrowed_sound.
  - destruct (denial_from _ _ _ _ _) as [denial |] eqn:found; [| easy].
    apply (using_denial_sound env); trivial. intros all.
    apply (denial_from_sound _ _ _ _ sound found). revert all.
    now apply all_hold_map, value_at_values.
Qed.
End FollowingSound.

Proposition settles_sound todo given : settles todo given = true -> is_done todo.
Proof.
  intros checked%all_pairs_exact env.
  induction env as [env smaller] using (induction_ltof1 _ (weight_of (induction_on given))).
  intros assumed. assert (each : forall denial steps,
    is_followed todo (induction_on given) (fun _ => false) steps (branch_of W denial) = true ->
      is_refuted env denial).
  { intros denial steps followed all. revert followed.
    apply (is_followed_sound _ _ _ env assumed); [| easy | now apply branch_of_sound].
    intros env' kept less. apply (smaller _ less). intros env'' again. apply assumed.
    intros u fixed. now rewrite again, kept. }
  clear smaller. induction checked; eauto.
Qed.
End Scripts.
