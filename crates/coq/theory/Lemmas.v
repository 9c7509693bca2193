(* What a lemma claims, the tasks that it leaves, and the checker of a whole proof. *)
From Coq Require Import List Bool Arith Lia.
From Eacheck Require Import Typelikes Calculus Statements Kinding.
From Eacheck Require Import Datums Terms Schemas Worlds Evaluation Truths Calculations.
From Eacheck Require Import Scripts Automata.
Import ListNotations.

(* The unknown of a claim that something exists. *)
Definition sought := Free 5.

Inductive lemma_claim :=
(* They are proved by one induction, so each may use the others. *)
| Clauses (all : list (list assertion))
(* Where the premises hold, equivalent effects for x make [effect] equivalent. *)
| Respects (premises : list assertion) (effect : term)
(* Where the premises hold, some value for [sought] makes all the conclusions hold. *)
| Provides (premises conclusions : list assertion).

Definition same_claim (one other : lemma_claim) : bool :=
  let same := all_pairs same_assertion in
  match one, other with
  | Clauses ours, Clauses theirs => all_pairs same ours theirs
  | Respects ours t, Respects theirs u => same ours theirs && same_term t u
  | Provides ours first, Provides theirs second => same ours theirs && same first second
  | _, _ => false
  end.

Lemma same_claim_sound one other : same_claim one other = true -> one = other.
Proof.
  assert (same : forall ours theirs, all_pairs same_assertion ours theirs = true -> ours = theirs).
  { intros ours. apply all_pairs_same, Forall_forall. auto using same_assertion_sound. }
  destruct one, other; try easy; cbn; rewrite ?andb_true_iff; intros alike; f_equal;
    try now destruct alike; auto using same_term_sound.
  revert alike. apply all_pairs_same, Forall_forall. auto.
Qed.

Lemma nth_between {A} (blank : A) middle : forall before after,
  map (fun i => nth i (before ++ middle ++ after) blank) (seq (length before) (length middle)) =
    middle.
Proof.
  induction middle as [| x middle rest]; intros before after; [reflexivity |].
  cbn. rewrite nth_middle. f_equal. specialize (rest (before ++ [x]) after).
  now rewrite <- app_assoc, app_length, Nat.add_1_r in rest.
Qed.

Definition with_x {A} (x : A) (parameter : unknown -> A) (other : A) (u : unknown) : A :=
  match u with The_X => x | Free _ => parameter u | _ => other end.

Section Lemmas.
Variable W : world.
Local Notation effects := (its_algebra W).
Local Notation programs := (its_language W).

(** Respect is proved by induction on the derivation of x ~ y: a rule at the root, or a step
    inside. *)

Section Respect.
Variables (premises : list assertion) (effect : term).

Definition disrespect (own : list assertion) (t u : term) : list assertion :=
  let at_ side := term_at (with_x side Meta undefined_term) effect in
  of_parameters premises ++ own ++ [Alike false (at_ t) (at_ u)].

Definition respect_denial :=
  disrespect [is_member Eff x_term; Alike true x_term y_term] x_term y_term.

Definition rule_task (one : schema) : task :=
  Build_task [disrespect (rule_premises W one) (first_term one) (second_term one)] [] (fun _ =>
    false).

Definition hole_at (F place : nat) (t : term) : term :=
  let others start count := map (fun i => Meta (Place i)) (seq start count) in
  Term (Tag_Head (Constructor F))
    (others 0 place ++ t :: others (S place) (length (nth F (constructors effects) []) - S place)).

Definition inside_task (F place : nat) : task :=
  let (t, u) := (hole_at F place x_term, hole_at F place y_term) in
  Build_task [disrespect [is_member Eff t; is_member Eff u; Alike true x_term y_term] t u]
    [respect_denial] (fun u => match u with The_X | The_Y => true | _ => false end).

Definition respect_tasks : list task :=
  map rule_task (rule_schemas (its_outline W)) ++
  flat_map (fun F => let Ks := nth F (constructors effects) [] in
    map (inside_task F)
      (filter (fun place => same_kind (nth place Ks Typ) Eff) (seq 0 (length Ks))))
    (seq 0 (length (constructors effects))).
End Respect.

(* Suppose that no value will do. Then the premises are false. *)
Definition providing_task (premises conclusions : list assertion) : task :=
  Build_task [premises] [conclusions] (fun u => negb (same_unknown u sought)).

Definition tasks_of (claimed : lemma_claim) : list task :=
  match claimed with
  | Clauses all => [Build_task all [] (fun _ => false)]
  | Respects premises effect => respect_tasks premises effect
  | Provides premises conclusions => [providing_task premises conclusions]
  end.

(* What later lemmas may use. *)
Definition denials_of (claimed : lemma_claim) : list (list assertion) :=
  match claimed with
  | Clauses all => all
  | Respects premises effect => [respect_denial premises effect]
  | Provides _ _ => []
  end.

Fixpoint are_proved (known : list (list assertion)) (lemmas : list (lemma_claim * list argument)) :
  bool :=
  match lemmas with
  | [] => true
  | (claimed, given) :: later =>
      all_pairs (settles W known) (tasks_of claimed) given &&>
        are_proved (known ++ denials_of claimed) later
  end.

(* [kept] has the scripts by which each model keeps the rules. *)
Definition is_proof (kept : list (list script)) (calculations : list calculation) lemmas : bool :=
  let models := seq 0 (length kept) in
  all_pairs (keeps_rules W) models kept &&>
  match all_found (calculation_denial W) calculations with
  | Some calculated => are_proved (map (same_state_denial W) models ++ calculated) lemmas
  | None => false
  end.

(** Soundness. *)

Hypothesis proper : is_proper_world W.
Variables (sigma : substitution) (goal : Prop).
Hypothesis substituting : @is_substitution effects programs sigma.
Local Notation val := (value (interpret W sigma)).
Local Notation holds env := (holds effects programs goal (val env)).
Local Notation is_always_refuted := (is_always_refuted W sigma goal).
Local Notation is_done := (is_done W sigma goal).
Local Notation are_alike := (are_alike effects programs).

Definition is_respectful (premises : list assertion) (effect : term) (u v : datum) : Prop :=
  forall env, Forall (holds env) (of_parameters premises) ->
    (are_alike (val (with_x u env undefined) effect) (val (with_x v env undefined) effect) ->
      goal) -> goal.

Definition is_true_lemma (claimed : lemma_claim) : Prop :=
  match claimed with
  | Clauses all => Forall is_always_refuted all
  | Respects premises effect => forall a b,
      belongs effects programs Eff a -> equiv effects programs a b ->
        is_respectful premises effect (code a) (code b)
  | Provides premises conclusions => is_done (providing_task premises conclusions)
  end.

Lemma disrespect_holds premises effect own t u env env' :
  (forall n, env' (Free n) = env (Free n)) ->
  Forall (holds env') (disrespect premises effect own t u) <->
  Forall (holds env) (of_parameters premises) /\ Forall (holds env') own /\
  (are_alike (val (with_x (val env' t) env undefined) effect)
    (val (with_x (val env' u) env undefined) effect) -> goal).
Proof.
  intros same. unfold disrespect. rewrite !Forall_app, Forall_cons_iff. read_holds.
  rewrite (value_at_values _ env' (with_x (val env' t) env undefined)) by (intros []; cbn; auto).
  rewrite (value_at_values _ env' (with_x (val env' u) env undefined)) by (intros []; cbn; auto).
  split; intros (given & ? & ?); repeat split; trivial; try tauto; revert given;
    now apply parameters_hold.
Qed.

Lemma respect_is_refuted premises effect env :
  (forall a b, env The_X = code a -> env The_Y = code b -> belongs effects programs Eff a ->
     equiv effects programs a b -> is_respectful premises effect (code a) (code b)) ->
  is_refuted effects programs goal (val env) (respect_denial premises effect).
Proof.
  intros respectful
    (given & [member alike%Forall_inv]%Forall_cons_iff & denied)%(disrespect_holds _ _ _ _ _ env);
    [| reflexivity].
  apply (holds_member _ proper) in member as (a & x_is & member). read_holds. cbn [value] in *.
  rewrite x_is in alike. apply (alike_effects _ _ _ _ member) in alike as (b & y_is & _ & same).
  rewrite x_is, y_is in denied. exact (respectful a b x_is y_is member same env given denied).
Qed.

Lemma inside_is_respected premises effect F before a b after :
  is_done (inside_task premises effect F (length before)) ->
  nth_error (nth F (constructors effects) []) (length before) = Some Eff ->
  belongs effects programs Eff (Apply (Constructor F) (before ++ a :: after)) ->
  equiv effects programs a b -> is_respectful premises effect (code a) (code b) ->
  is_respectful premises effect (code (Apply (Constructor F) (before ++ a :: after)))
    (code (Apply (Constructor F) (before ++ b :: after))).
Proof.
  intros done place member same inner env given denied.
  destruct (belongs_around _ _ _ _ _ _ place member) as [part around].
  set (env' u := match u with
    | The_X => code a | The_Y => code b | Place i =>
      nth i (map code before ++ code a :: map code after) undefined
    | _ => env u end).
  assert (whole : forall t c, val env' t = code c ->
    val env' (hole_at F (length before) t) =
      code (Apply (Constructor F) (before ++ c :: after))).
  { intros t c coded. unfold hole_at.
    rewrite (nth_error_nth _ _ _ (head_takes _ _ _ _ (proj1 member))).
    replace (length (map _ _) - _) with (length after) by (rewrite map_length, app_length; cbn;
      lia).
    cbn [value code applied]. rewrite !map_app. cbn [map]. rewrite coded, !map_map. cbn.
    do 2 f_equal; [| f_equal].
    - rewrite <- (map_length code before). apply (nth_between undefined _ []).
    - pose proof (nth_between undefined (map code after) (map code before ++ [code a]) []) as later.
      now rewrite <- app_assoc, app_nil_r, app_length, !map_length, Nat.add_1_r in later. }
  refine (Forall_inv (done env' _) _).
  - intros other fixed. constructor; [| constructor]. apply respect_is_refuted.
    rewrite !fixed by reflexivity. now intros ? ? <-%code_injective <-%code_injective.
  - apply (disrespect_holds _ _ _ _ _ env); [reflexivity |].
    rewrite (whole x_term a), (whole y_term b) by reflexivity. repeat split; trivial.
    repeat apply Forall_cons; [apply (holds_member _ proper) ..
    | now apply equiv_alike | constructor].
    + now rewrite (whole x_term a), is_a_code.
    + rewrite (whole y_term b), is_a_code by reflexivity.
      now apply around, (equiv_belongs _ _ _ _ same).
Qed.

Lemma respect_by_derivations premises effect :
  Forall is_done (respect_tasks premises effect) -> is_true_lemma (Respects premises effect).
Proof.
  intros [at_root inside]%Forall_app a b member derived.
  rewrite Forall_map in at_root. rewrite Forall_flat_map in inside.
  rewrite Forall_forall in at_root, inside.
  induction derived as [a b ruled first second | a | a b same turned | a b c same earlier _ later
                       | F before a b after same inner place].
  - intros env given denied.
    destruct (rule_is_listed _ proper sigma goal _ _ env ruled first second)
      as (one & values & listed & instance & a_is & b_is).
    refine (Forall_inv (at_root one listed (with_binding_of values env) _) _); [constructor |].
    apply (disrespect_holds _ _ _ _ _ env); [reflexivity | now rewrite a_is, b_is].
  - intros env _ denied. apply denied. now left.
  - intros env given denied. apply (equiv_belongs _ _ _ _ same) in member.
    apply (turned member env given). auto using alike_symmetric.
  - intros env given denied. apply (earlier member env given). intros ?.
    apply (equiv_belongs _ _ _ _ same) in member. apply (later member env given).
    eauto using alike_transitive.
  - apply inside_is_respected; trivial; [| apply inner, (belongs_around _ _ _ _ _ _ place member)].
    pose proof (head_takes _ _ _ _ (proj1 member)) as found. cbn in found.
    lapply (inside F); [| apply in_seq; split; [lia | apply nth_error_Some; congruence]].
    rewrite Forall_map, Forall_forall. intros each. apply each, filter_In.
    rewrite (nth_error_nth _ _ _ place), in_seq.
    repeat split; [lia | apply nth_error_Some; cbn; congruence].
Qed.

Lemma tasks_suffice claimed : Forall is_done (tasks_of claimed) ->
  is_true_lemma claimed /\ Forall is_always_refuted (denials_of claimed).
Proof.
  destruct claimed as [all | premises effect |].
  - intros done%Forall_inv. enough (Forall is_always_refuted all) by easy.
    apply Forall_forall. intros denial member env. revert denial member. apply Forall_forall, done.
    constructor.
  - intros respectful%respect_by_derivations. repeat constructor; [assumption |].
    intros env. apply respect_is_refuted. auto.
  - intros done%Forall_inv. split; [assumption | constructor].
Qed.

Lemma are_proved_sound lemmas : forall known, Forall is_always_refuted known ->
  are_proved known lemmas = true -> Forall is_true_lemma (map fst lemmas).
Proof.
  induction lemmas as [| [claimed given] later rest]; intros known true_so_far; [constructor |].
  intros [settled%all_pairs_exact others]%andb_prop. destruct (tasks_suffice claimed) as [? ?].
  { induction settled; eauto using settles_sound. }
  constructor; [assumption |]. revert others. now apply rest, Forall_app.
Qed.

Proposition is_proof_sound kept calculations lemmas :
  is_proof kept calculations lemmas = true -> Forall is_true_lemma (map fst lemmas).
Proof.
  intros [models%all_pairs_exact proved]%andb_prop.
  destruct (all_found _ _) as [calculated |] eqn:found; [| easy].
  revert proved. apply are_proved_sound, Forall_app. split.
  - induction models; constructor; eauto using same_state_is_true.
  - revert calculated found.
    induction calculations as [| one others rest]; cbn; [now intros ? [= <-] |].
    destruct (calculation_denial W one) eqn:first, (all_found _ others); intros ? [= <-].
    constructor; [intros env; now apply (calculation_is_refuted _ proper _ _ one) | auto].
Qed.
End Lemmas.
