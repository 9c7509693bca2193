(* The checker of invariants. It reads each rule and each case of concat once, for all labels. *)
From Coq Require Import List Bool Arith.
From Eacheck Require Import Settings Typelikes Calculus Nests Substitution Kinding Patterns.
From Eacheck Require Import Solver Cases Templates Labels Guards Valuations.
Import ListNotations.

Section Goals.
Variables (effects : algebra) (s : setting) (v : valuation).
Local Notation order := (sublabels effects).
Local Notation tree_of := (tree_of effects v).

Definition joined_tree variable result (a b : template) : query (tree (Entry v)) :=
  and_then (tree_of variable result a) (fun x =>
  and_then (tree_of variable result b) (fun y => Answer (Joined x y))).

(* The variable for the result of an inner call is read as that call. *)
Definition with_result variable result (inner : template * template * template) :=
  match inner with
  | (a, b, Value_at i) => fun j => if j =? i then joined_tree variable result a b else result j
  | _ => result
  end.

Definition are_kept (a b : query (tree (Entry v))) : query bool :=
  and_then a (fun x => and_then b (fun y => Answer (keeps v x y))).

Definition equation_goal (one : equation) : query bool :=
  let variable := variable_pattern effects one in
  let leaf i := Answer (Leaf i) in
  match says one with
  | Rewrites a b => are_kept (tree_of variable leaf a) (tree_of variable leaf b)
  | Concatenates inner (a, b, c) =>
      let result := fold_left (with_result variable) inner leaf in
      are_kept (joined_tree variable result a b) (tree_of variable result c)
  end.

(* For the empty effect, or that of one label. *)
Definition effect_goal (label : source) (t : template) (suits : Value v -> bool) : query bool :=
  and_then (tree_of (fun _ => unknown_label label) (fun _ => Answer Stray) t) (fun x =>
  Answer (match evaluate (domain v) (fun _ => stray_value (domain v)) x with
          | Some value => suits value
          | None => false
          end)).

Definition catch_query : query catch :=
  When (ask_below order (its_name The_Call) (its_name (The_Value 0)))
    (When (Equal (its_arguments The_Call) (its_arguments (The_Value 0)))
      (Answer Rightly) (Answer (if is_erased s then Wrongly else Not_At_All)))
    (Answer Not_At_All).

Definition handler_goal (t : template) : query bool :=
  and_then catch_query (fun how => effect_goal (The_Value 0) t (suits_handler v how)).
End Goals.

Definition is_transitive (order : list (nat * nat)) : bool :=
  forallb (fun '(l, m) =>
    forallb (fun '(m', n) => implb (m =? m') (is_below order l n)) order) order.

Lemma is_transitive_sound order : is_transitive order = true -> forall l m n,
  is_below order l m = true -> is_below order m n = true -> is_below order l n = true.
Proof.
  intros checked l m n lower upper. pose proof lower as first. pose proof upper as second.
  apply orb_true_iff in first as [<-%Nat.eqb_eq | first]; [assumption |].
  apply orb_true_iff in second as [<-%Nat.eqb_eq | second]; [assumption |].
  apply existsb_exists in first as ([] & first & [<-%Nat.eqb_eq <-%Nat.eqb_eq]%andb_true_iff).
  apply existsb_exists in second as ([] & second & [middle <-%Nat.eqb_eq]%andb_true_iff).
  unfold is_transitive in checked. rewrite forallb_forall in checked. apply checked in first.
  rewrite forallb_forall in first. apply first in second. cbn in middle.
  now rewrite Nat.eqb_sym, middle in second.
Qed.

Section Checker.
Variables (effects : algebra) (programs : language) (s : setting) (data : description).
Local Notation order := (sublabels effects).

(* It asks about the called label. None is for a label that cannot come up. *)
Variable invariant : query (option valuation).

Definition is_reached (given : list restriction) (goal : valuation -> query bool) : bool :=
  holds_by_cases order (given ++ of_language programs (unknown_label The_Call))
    (and_then (asking_of (fun _ => unknown_label The_Call) invariant)
       (fun found => match found with Some v => goal v | None => Answer false end))
    no_knowledge.

Definition passes : bool :=
  is_transitive order &&
  is_reached [] (fun v => effect_goal effects v The_Call (empty_template data) (suits_empty v)) &&
  is_reached [] (fun v => effect_goal effects v The_Call (single_template data) (suits_call v)) &&
  is_reached (of_language programs (unknown_label (The_Value 0)))
    (fun v => handler_goal effects s v (single_template data)) &&
  forallb (fun one =>
    is_reached (of_equation effects programs one) (fun v => equation_goal effects v one))
    (equations data).

(** What passes is an invariant, for each called label. *)

Hypothesis described : describes data effects.
Hypothesis checked : passes = true.

Variables (l : nat) (Ss : list typelike).
Local Notation L := (named l Ss).
Hypothesis possible : is_possible programs L.

Definition valuation_for_call := outcome order (fun _ => encode L) invariant.

Lemma is_reached_sound given goal b : is_reached given goal = true ->
  Forall (is_kept order (environment_of L b)) given ->
  exists v, valuation_for_call = Some v /\ outcome order (environment_of L b) (goal v) = true.
Proof.
  intros met kept. unfold passes in checked. rewrite !andb_true_iff in checked.
  apply by_cases with (env := environment_of L b) in met; [| now apply is_transitive_sound |].
  - rewrite outcome_and_then, (outcome_asking_of _ _ _ (fun _ => encode L)) in met by reflexivity.
    fold valuation_for_call in met. destruct valuation_for_call; [eauto | easy].
  - apply Forall_app. split; [assumption | now apply (language_is_kept _ _ _ _ L)].
Qed.

Lemma some_valuation : exists v, valuation_for_call = Some v.
Proof.
  pose proof checked as all. unfold passes in all. rewrite !andb_true_iff in all.
  destruct all as [[[_ met] _] _].
  apply (is_reached_sound _ _ (only L)) in met as (v & ? & _); eauto.
Qed.

Variables (v : valuation) (proper : Value v -> Prop).
Hypothesis chosen : valuation_for_call = Some v.
Hypothesis sound : is_sound s v proper.
Local Notation value := (value_of effects v L).

Lemma goal_is_reached given goal b : is_reached given goal = true ->
  Forall (is_kept order (environment_of L b)) given ->
    outcome order (environment_of L b) (goal v) = true.
Proof. intros met kept. destruct (is_reached_sound _ _ _ met kept) as (v' & ? & ?). congruence. Qed.

Lemma value_is_proper T : proper (value T).
Proof.
  induction T as [| [] Ts each |] using typelike_induction; try apply (stray_is_proper _ _ _ sound).
  now apply (meaning_is_proper _ _ _ sound), select_Forall, Forall_map.
Qed.

Definition is_respected (one : call) : Prop :=
  let '(a, b, c) := one in join (domain v) (value a) (value b) = Some (value c).

Definition is_true_claim (said : claim typelike) : Prop :=
  match said with
  | Rewrites a b => value a = value b
  | Concatenates inner outer => Forall is_respected inner -> is_respected outer
  end.

Lemma equation_goal_sound one b : stands_for (variable_pattern effects one) L b ->
  outcome order (environment_of L b) (equation_goal effects v one) = true ->
  is_true_claim (map_claim (instance b) (says one)).
Proof.
  intros standing. unfold equation_goal. set (variable := variable_pattern effects one) in *.
  set (rho i := value (value_at b i)).
  set (evaluated work := evaluate (domain v) rho (outcome order (environment_of L b) work)).
  set (reads result := forall i, evaluated (result i) = Some (rho i)).
  assert (read : forall result t, reads result ->
    evaluated (tree_of effects v variable result t) = Some (value (instance b t))).
  { intros result t. now apply tree_of_sound. }
  assert (joined : forall result t u, reads result ->
    evaluated (joined_tree effects v variable result t u) =
    join (domain v) (value (instance b t)) (value (instance b u))).
  { intros result t u reading. unfold evaluated, joined_tree in *. rewrite !outcome_and_then.
    cbn. now rewrite !read. }
  assert (kept : forall x y z, outcome order (environment_of L b) (are_kept v x y) = true ->
    evaluated y = Some z -> evaluated x = Some z).
  { intros x y z keeping. unfold are_kept in keeping. rewrite !outcome_and_then in keeping.
    apply (keeps_sound _ _ _ sound _ _ _ _ keeping). intros i. apply value_is_proper. }
  assert (at_first : reads (fun i => Answer (Leaf i))) by now intros i.
  destruct (says one) as [t u | inner [[t u] w]]; intros keeping.
  - apply (kept _ _ _) with (2 := read _ u at_first) in keeping.
    rewrite read in keeping by assumption.
    now injection keeping.
  - intros respected. set (result := fold_left _ _ _) in keeping. enough (at_last : reads result).
    { cbn. rewrite <- (joined result) by assumption. eauto. }
    subst result. clear keeping. revert at_first. generalize (fun i => Answer (@Leaf (Entry v) i)).
    induction inner as [| [[x y] z] inner rest]; intros result reading; [assumption |].
    inversion_clear respected as [| ? ? first later]. apply (rest later).
    destruct z as [i | | |]; try assumption. intros j. cbn [with_result].
    destruct (Nat.eqb_spec j i) as [-> |]; [now rewrite joined | apply reading].
Qed.

Section Substituted.
Variable theta : substitution.
Hypothesis admissible : is_admissible programs theta.

Lemma instance_is_true said : is_instance effects (equations data) said ->
  Forall (belongs effects programs Eff) (sides said) ->
  is_true_claim (map_claim (subst theta) said).
Proof.
  intros (one & b & member & -> & guarded) well_kinded.
  rewrite sides_map_claim, Forall_map in well_kinded. rewrite Forall_forall in guarded, well_kinded.
  replace (map_claim _ _) with (map_claim (instance (substituted theta b)) (says one)).
  - pose proof checked as all. apply andb_true_iff in all as [_ all]. rewrite forallb_forall in all.
    apply equation_goal_sound; [now apply (variables_stand _ programs) |].
    now apply (goal_is_reached _ _ _ (all one member)), equation_is_kept.
  - destruct (says one) as [| inner [[] ?]]; cbn; rewrite !subst_instance; f_equal.
    rewrite map_map. apply map_ext. intros [[] ?]. cbn. now rewrite !subst_instance.
Qed.

Lemma equiv_keeps_value a b :
  equiv effects programs a b -> value (subst theta a) = value (subst theta b).
Proof.
  induction 1 as [a b ruled | | | | F before a b after _ same place]; try congruence.
  - apply (instance_is_true (Rewrites a b)); [now apply described | cbn; auto].
  - cbn [subst value_of]. rewrite !map_app. cbn [map]. rewrite same. do 3 f_equal.
    apply select_around_effect. now rewrite !map_length.
Qed.

Lemma concat_is_respected : forall one,
  concat effects programs one -> is_respected (map_call (subst theta) one).
Proof.
  fix recur 2. intros one [number inner a b c matched _ calls well_kinded].
  apply (instance_is_true (Concatenates inner (a, b, c))).
  - now apply (describes_cases _ _ described number).
  - apply Forall_flat_map. constructor; [assumption |]. revert calls. apply Forall_impl.
    now intros ? [].
  - clear matched. induction calls as [| first inner call _ rest]; constructor;
      [exact (recur _ call) | exact rest].
Qed.
End Substituted.

Lemma fact_is_respected a b c : fact effects programs a b c -> is_respected (a, b, c).
Proof.
  intros [Delta sigma x y z closing (all & whole & joined & equivalent)].
  destruct (closing_extends _ _ _ _ _ possible closing) as (theta & admissible & same).
  rewrite Forall_forall in all.
  rewrite (same x Eff), (same y Eff), (same z Eff) by auto with datatypes. cbn.
  rewrite <- (equiv_keeps_value theta admissible _ _ equivalent).
  now apply (concat_is_respected theta admissible (x, y, whole)).
Qed.

Lemma effect_goal_sound label t suits m Ts :
  let env := environment_of L (only (named m Ts)) in
  env label = encode (named m Ts) ->
    outcome order env (effect_goal effects v label t suits) = true ->
  suits (value (instance (only (named m Ts)) t)) = true.
Proof.
  intros env stands. unfold effect_goal, env. rewrite outcome_and_then. cbn [outcome].
  rewrite tree_of_sound; try easy. intros i. cbn -[environment_of]. fold env. now rewrite stands.
Qed.

Lemma catch_query_sound m Ts :
  outcome order (environment_of L (only (named m Ts))) (catch_query effects s) =
  catch_of effects s L (named m Ts).
Proof.
  unfold catch_query, When. cbn [outcome]. rewrite answer_below. unfold catch_of, is_caught.
  cbn -[is_same same_arguments]. destruct (is_below order l m); [| reflexivity].
  cbn -[is_same same_arguments]. replace (is_same _ _) with (same_arguments L (named m Ts)).
  - now destruct (same_arguments _ _), (is_erased s).
  - unfold same_arguments. cbn [arguments_of].
    destruct (list_eq_dec _ Ss Ts) as [<- |]; [now rewrite is_same_refl |].
    symmetry. apply not_true_is_false. now intros ?%same_arguments_pattern.
Qed.

Proposition value_is_invariant : is_invariant effects programs s v L value.
Proof.
  pose proof checked as all. unfold passes in all. rewrite !andb_true_iff in all.
  destruct all as [[[[_ of_empty] of_call] of_handler] _]. split.
  - apply fact_is_respected.
  - rewrite (describes_empty _ _ described L).
    now apply (effect_goal_sound The_Call), (goal_is_reached _ _ _ of_empty).
  - intros M [_ handled]%what_comes_up. specialize (handled eq_refl).
    destruct (proj1 handled) as (m & Ts & ->). rewrite (describes_single _ _ described).
    apply (goal_is_reached _ _ (only (named m Ts))) in of_handler;
      [| now apply (language_is_kept _ _ _ _ (named m Ts))].
    unfold handler_goal in of_handler. rewrite outcome_and_then, catch_query_sound in of_handler.
    now apply (effect_goal_sound (The_Value 0)).
  - rewrite (describes_single _ _ described).
    now apply (effect_goal_sound The_Call), (goal_is_reached _ _ _ of_call).
Qed.
End Checker.
