(* What can be seen in one case of a proof: the answers to tests, and what calls unfold to. *)
From Coq Require Import List Bool Arith.
From Eacheck Require Import Typelikes Calculus Statements KindCheck Membership Solver Checker.
From Eacheck Require Import Datums Terms Unifier Shapes Schemas Joining Worlds.
Import ListNotations.

(* [assumed] has the newest assertion first, and [on_record] has the same ones evaluated. *)
Record branch := {
  case_of : solution; members_of : list (kind * term);
  assumed : list assertion; on_record : list assertion }.

(* False if one is, even if others are open. *)
Fixpoint all_of {A} (answer : A -> option bool) (xs : list A) : option bool :=
  match xs with
  | [] => Some true
  | x :: xs =>
      match answer x with
      | Some true => all_of answer xs
      | Some false => Some false
      | None => match all_of answer xs with Some false => Some false | _ => None end
      end
  end.

Lemma all_of_sound {A} (answer : A -> option bool) (truth : A -> bool) :
  (forall x is_so, answer x = Some is_so -> truth x = is_so) ->
  forall xs is_so, all_of answer xs = Some is_so -> forallb truth xs = is_so.
Proof.
  intros sound xs. induction xs as [| x xs rest]; cbn; intros is_so; [congruence |].
  destruct (answer x) as [[] |] eqn:first; try rewrite (sound _ _ first); [auto | now intros [=] |].
  destruct (all_of answer xs) as [[] |]; intros [= <-]. now rewrite (rest false), andb_false_r.
Qed.

Fixpoint all_found {A B} (find : A -> option B) (xs : list A) : option (list B) :=
  match xs with
  | [] => Some []
  | x :: xs => bind (find x) (fun y => option_map (cons y) (all_found find xs))
  end.

Lemma all_found_sound {A B} (find : A -> option B) (truth : A -> B) :
  (forall x y, find x = Some y -> truth x = y) ->
  forall xs ys, all_found find xs = Some ys -> map truth xs = ys.
Proof.
  intros sound xs. induction xs as [| x xs rest]; cbn; intros ys; [congruence |].
  destruct (find x) eqn:first, (all_found find xs); intros [= <-]. f_equal; auto.
Qed.

Definition label_parts (t : term) :=
  match t with label_term l items => Some (l, items) | _ => None end.

Lemma label_parts_sound t l items : label_parts t = Some (l, items) -> t = label_term l items.
Proof. destruct t as [| [] [| ? [| ? []]] |]; try discriminate. now intros [= <- <-]. Qed.

(* Tests that all pass just when this one does. *)
Definition conjuncts (asked : test) : list test :=
  match asked with
  | Under t u =>
      match label_parts t, label_parts u with
      | Some (l, ours), Some (m, theirs) => [Under l m; Fits ours (Exactly theirs)]
      | _, _ => if is_variable_term t || is_variable_term u then [Fits t (Exactly u)] else [asked]
      end
  | _ => [asked]
  end.

Definition only_term (root : tag) (items : list term) : term :=
  match root, items with
  | Tag_List, [item] => item
  | Tag_List, _ => Term (Tag_Poly Typ) [applied_term Arrow items; applied_term Arrow items]
  | _, _ => Term root items
  end.

(* A substitution changes variables only, and a name has none in it. *)
Definition substituted_term (root : tag) (parts : list term) : option term :=
  let after t := Call Substituted [t] in
  match root, parts with
  | Tag_Variable, _ | Tag_Poly _, _ => None
  | Tag_Label, [l; items] => Some (label_term l (after items))
  | _, _ => Some (Term root (map after parts))
  end.

Section Evaluation.
Variables (W : world) (here : branch).
Local Notation effects := (its_algebra W).
Local Notation programs := (its_language W).

Definition at_sight (asked : test) : option bool :=
  match asked with
  | Is k t =>
      if has_undefined t then Some false
      else if is_built effects programs nesting (members_of here) k t then Some true else None
  | _ => all_of (solved_answer effects (case_of here)) (conjuncts asked)
  end.

Definition is_on_record (said : assertion) : bool :=
  some (same_assertion said) (on_record here) ||>
  match said with
  | Alike is_so t u => some (same_assertion (Alike is_so u t)) (on_record here)
  | _ => false
  end.

Definition answer_of (asked : test) : option bool :=
  match at_sight asked with
  | Some is_so => Some is_so
  | None => find (fun is_so => is_on_record (Tested is_so asked)) [true; false]
  end.

(* [inner] evaluates with one level of calls less. *)
Section Unfolding.
Variable inner : term -> term.

Definition decided (values : unknown -> term) (asked : test) : option bool :=
  answer_of (map_test inner (map_test (instantiate is_basic values) asked)).

Fixpoint chosen_case (values : unknown -> term) (cases : list (list (bool * test) * term)) :=
  match cases with
  | [] => Some undefined_term
  | (tests, result) :: later =>
      match all_of (fun entry =>
        option_map (fun is_so => eqb is_so (fst entry)) (decided values (snd entry))) tests with
      | Some true => Some (instantiate is_basic values result)
      | Some false => chosen_case values later
      | None => None
      end
  end.

Fixpoint chosen_rows (values : unknown -> term) (c : chart) : option rows :=
  match c with
  | Rows found => Some found
  | If_Passed asked yes no =>
      bind (decided values asked) (fun is_so => if is_so then chosen_rows values yes
        else chosen_rows values no)
  end.

Definition rows_of_term (m : automaton) (given : list term) (root : tag) (parts : list term) :=
  let seen := without_effects undefined_term (snd (chart_of W m root)) parts in
  chosen_rows (in_chart undefined_term given seen []) (fst (chart_of W m root)).

Definition state_of_term (number : nat) (given : list term) (effect : term) : option nat :=
  match inner (Call (State_In number) (effect :: given)) with
  | Term (Tag_State state) _ => Some state
  | _ => None
  end.

(* [finish] gets the parts of the effect, its rows and the states of the effects in it. *)
Definition in_model number given effect (finish : list term -> rows -> list nat -> term) :=
  let m := automaton_at W number in
  match answer_of (Is Eff effect), effect with
  | Some true, Term root parts =>
      bind (rows_of_term m given root parts) (fun found =>
        option_map (finish parts found)
          (all_found (state_of_term number given) (effects_among (snd (chart_of W m root)) parts)))
  | Some false, _ => Some undefined_term
  | _, _ => None
  end.

(* Concatenations and rests are effects of the language, or are undefined. *)
Definition as_effect (body : term) : option term :=
  let t := inner body in
  option_map (fun is_so : bool => if is_so then t else undefined_term) (at_sight (Is Eff t)).

Definition unfolded (f : function) (arguments : list term) : option term :=
  match f, arguments with
  | Part place, [Term _ parts] => nth_error parts place
  | Only, [Term root items] => Some (only_term root items)
  | Substituted, [Term root parts] => option_map inner (substituted_term root parts)
  | Concat, [t; u] =>
      match all_of (fun side => answer_of (Is Eff side)) [t; u] with
      | Some true => bind (chosen_case (pair_of t u undefined_term) (its_cases W)) as_effect
      | Some false => Some undefined_term
      | None => None
      end
  | State_In number, effect :: given =>
      in_model number given effect (fun _ found states =>
        Term (Tag_State (next_state (automaton_at W number) found states)) [])
  | Rest_In number, effect :: given =>
      bind (in_model number given effect (fun parts found states =>
        let later := map (fun part => Call (Rest_In number) (part :: given)) parts in
        instantiate is_basic (in_chart undefined_term given parts later)
          (rest_in (automaton_at W number) found states))) as_effect
  | _, _ => None
  end.

Fixpoint evaluated_once (t : term) : term :=
  match t with
  | Meta _ => resolved (case_of here) t
  | Term root parts => Term root (map evaluated_once parts)
  | Call f arguments =>
      let arguments := map inner arguments in
      match unfolded f arguments with
      | Some result => result
      | None => resolved (case_of here) (Call f arguments)
      end
  end.
End Unfolding.

Fixpoint evaluated_to (depth : nat) (t : term) : term :=
  match depth with 0 => t | S depth => evaluated_once (evaluated_to depth) t end.

Definition evaluated : term -> term := evaluated_to nesting.

(* Whether the assertion can be seen to hold. *)
Definition is_seen (said : assertion) : bool :=
  match map_assertion evaluated said with
  | Tested is_so asked => match answer_of asked with Some found => eqb found is_so | None =>
    false end
  | Alike is_so t u => if same_term t u then is_so else is_on_record (Alike is_so t u)
  end.

(** Soundness. *)

Hypothesis proper : is_proper_world W.
Variables (sigma : substitution) (goal : Prop) (env : unknown -> datum).
Local Notation val := (value (interpret W sigma) env).
Local Notation is_passed := (is_passed effects programs).
Local Notation holds := (holds effects programs goal val).

Record is_true_branch : Prop := {
  true_case : is_solution effects programs val (case_of here);
  true_members : are_members effects programs (interpret W sigma) env (members_of here);
  true_assumptions : Forall holds (assumed here);
  true_records : Forall holds (on_record here) }.

Lemma conjuncts_exact asked : forallb (is_passed val) (conjuncts asked) = is_passed val asked.
Proof.
  destruct asked as [| | t u]; try apply andb_true_r. unfold conjuncts.
  assert (otherwise : forallb (is_passed val)
    (if is_variable_term t || is_variable_term u then [Fits t (Exactly u)] else [Under t u]) =
    is_passed val (Under t u)).
  { destruct (_ || _) eqn:variable; cbn [forallb]; rewrite andb_true_r; [| reflexivity].
    apply eq_true_iff_eq. rewrite passed_same. cbn. rewrite is_under_exact.
    split; [intros ->; constructor |]. apply orb_prop in variable as [variable | variable];
      [destruct t as [| [] |] | destruct u as [| [] |]]; try discriminate variable; cbn;
      inversion 1; congruence. }
  destruct (label_parts t) as [[l ours] |] eqn:lower; [| assumption].
  destruct (label_parts u) as [[m theirs] |] eqn:upper; [| assumption].
  apply label_parts_sound in lower as ->, upper as ->. apply eq_true_iff_eq. cbn [forallb].
  rewrite andb_true_r, andb_true_iff, passed_same. cbn -[is_under].
  rewrite !is_under_exact. symmetry. apply labels_under.
Qed.

Lemma solved_sound known asked is_so : is_solution effects programs val known ->
  solved_answer effects known asked = Some is_so -> is_passed val asked = is_so.
Proof. apply solved_answer_sound; [apply is_transitive_sound, proper | easy ..]. Qed.

Hypothesis sound : is_true_branch.

Lemma at_sight_sound asked is_so : at_sight asked = Some is_so -> is_passed val asked = is_so.
Proof.
  destruct asked as [k t | |]; cbn [at_sight];
    try (rewrite <- conjuncts_exact; apply all_of_sound; intros ? ?; apply solved_sound, sound).
  pose proof (test_is_a_exact effects programs k (val t) (world_is_plain _ proper)) as exact.
  destruct (has_undefined t) eqn:none; [| destruct (is_built _ _ _ _ _ _) eqn:built]; intros [= <-].
  - apply not_true_is_false. cbn. rewrite exact. now apply has_undefined_sound.
  - apply exact. revert built. apply is_built_sound, sound.
Qed.

Lemma on_record_sound said : is_on_record said = true -> holds said.
Proof.
  assert (listed : forall said, some (same_assertion said) (on_record here) = true -> holds said).
  { intros one member%(some_same _ same_assertion_sound). revert one member.
    apply Forall_forall, sound. }
  intros [| turned]%orb_true_iff; [auto |].
  destruct said as [| []]; [easy | ..]; apply listed in turned; cbn in *;
    auto using alike_symmetric.
Qed.

Lemma answer_of_sound asked is_so : answer_of asked = Some is_so -> is_passed val asked = is_so.
Proof.
  unfold answer_of. destruct (at_sight asked) eqn:seen; [intros [= <-]; now apply at_sight_sound |].
  now intros [_ ?%on_record_sound]%find_some.
Qed.

Section UnfoldingSound.
Variable inner : term -> term.
Hypothesis inner_value : forall t, val (inner t) = val t.
Local Notation basic_value := (value (basic (world_join W))).

Lemma decided_sound values env' : (forall u, val (values u) = env' u) ->
  forall asked is_so, decided inner values asked = Some is_so ->
    is_passed (basic_value env') asked = is_so.
Proof.
  intros same asked is_so <-%answer_of_sound.
  now rewrite (passed_map _ _ _ _ _ inner_value),
    (passed_map _ _ _ _ _ (value_basic _ _ _ _ _ same)).
Qed.

Lemma chosen_case_sound values env' cases body : (forall u, val (values u) = env' u) ->
  chosen_case inner values cases = Some body ->
    val body = first_result effects programs (basic_value env') cases.
Proof.
  intros same. induction cases as [| [tests result] later rest]; cbn; [now intros [= <-] |].
  destruct (all_of _ tests) as [passed |] eqn:answered; [| easy].
  replace (passes_all _ _ _ _) with passed.
  - destruct passed; [intros [= <-]; now apply value_basic | assumption].
  - symmetry. revert answered. apply all_of_sound. intros entry is_so.
    destruct (decided _ _ _) eqn:found; intros [= <-].
    now rewrite (decided_sound _ _ same _ _ found).
Qed.

Lemma rows_of_term_sound m given root parts found :
  rows_of_term inner m given root parts = Some found ->
  rows_for W m (map val given) root (map val parts) = found.
Proof.
  unfold rows_of_term, rows_for.
  induction (fst _) as [| asked yes on_yes no on_no]; cbn; [congruence |].
  destruct (decided _ _ _) as [is_so |] eqn:answered; [| easy].
  erewrite decided_sound; [| | exact answered]; [now destruct is_so |].
  intros u. now rewrite (in_chart_map val), <- without_effects_map.
Qed.

Lemma in_model_sound number given effect finish body :
  in_model inner number given effect finish = Some body ->
  let m := automaton_at W number in
  if test_is_a effects programs Eff (val effect)
  then exists root parts, effect = Term root parts /\
    body = finish parts (rows_for W m (map val given) root (map val parts))
      (effects_among (snd (chart_of W m root)) (map (state_of W m (map val given)) (map val parts)))
  else body = undefined_term.
Proof.
  unfold in_model. destruct (answer_of _) as [is_so |] eqn:answered; [| easy].
  apply answer_of_sound in answered. cbn in answered. rewrite answered.
  destruct is_so; [| now intros [= <-]]. destruct effect as [| root parts |]; try easy.
  destruct (rows_of_term _ _ _ _ _) as [found |] eqn:chosen; [| easy].
  destruct (all_found _ _) as [states |] eqn:each; intros [= <-]. exists root, parts.
  split; [reflexivity |]. rewrite (rows_of_term_sound _ _ _ _ _ chosen), map_map, effects_among_map.
  f_equal. symmetry. revert each. apply all_found_sound. intros part state. unfold state_of_term.
  pose proof (inner_value (Call (State_In number) (part :: given))) as same.
  destruct (inner _) as [| [] |]; intros [= <-]. cbn in same.
  destruct (test_is_a _ _ _ (val part)); congruence.
Qed.

Lemma as_effect_sound body t :
  as_effect inner body = Some t -> val t = if_effect effects programs (val body).
Proof.
  unfold as_effect, if_effect. destruct (at_sight _) as [is_so |] eqn:seen; intros [= <-].
  apply at_sight_sound in seen. cbn in seen. rewrite <- (inner_value body), seen.
  now destruct is_so.
Qed.

Lemma concat_unfolds t u result :
  unfolded inner Concat [t; u] = Some result -> val result = val (concat_term t u).
Proof.
  cbn [unfolded value map interpret basic]. unfold world_join.
  rewrite joined_unfolds by apply proper. unfold join_once.
  destruct (all_of _ _) as [are_effects |] eqn:answered; [| easy].
  apply (all_of_sound _ (fun side => is_passed val (Is Eff side))) in answered;
    [| auto using answer_of_sound].
  cbn in answered. rewrite andb_true_r in answered. rewrite answered.
  destruct are_effects; [| now intros [= <-]].
  destruct (chosen_case _ _ _) as [body |] eqn:chosen; [intros ->%as_effect_sound | easy].
  rewrite <- (world_tests_cases _ proper). f_equal. revert chosen. apply chosen_case_sound.
  now intros [].
Qed.

Lemma rest_unfolds number effect given result :
  unfolded inner (Rest_In number) (effect :: given) = Some result ->
  val result = val (Call (Rest_In number) (effect :: given)).
Proof.
  cbn [unfolded]. destruct (in_model _ _ _ _ _) as [body |] eqn:found; [| easy].
  intros ->%as_effect_sound. apply in_model_sound in found. cbv zeta in found.
  cbn [value map interpret].
  destruct (test_is_a _ _ _ (val effect)) eqn:member.
  - destruct found as (root & parts & -> & ->). cbn [value rest_of] in *. rewrite member. f_equal.
    apply value_basic. intros u. now rewrite (in_chart_map val), !map_map.
  - subst body. destruct (val effect). cbn [rest_of]. now rewrite member.
Qed.

Lemma unfolded_sound f arguments result :
  unfolded inner f arguments = Some result -> val result = val (Call f arguments).
Proof.
  destruct f as [place | | | | number | number], arguments as [| t others]; try discriminate.
  - destruct t, others; try discriminate. cbn. intros found%(map_nth_error val).
    symmetry. now apply nth_error_nth.
  - destruct t as [| root items |], others; intros [= <-]. now destruct root, items as [| ? []].
  - destruct others as [| u []]; try discriminate. apply concat_unfolds.
  - destruct t as [| root parts |], others; try discriminate. cbn [unfolded].
    destruct root, parts as [| ? [| ? []]]; intros [= <-]; rewrite inner_value; cbn;
      now rewrite ?map_map.
  - intros found%in_model_sound. cbv zeta in found. cbn [value map interpret].
    destruct (test_is_a _ _ _ _); [now destruct found as (? & ? & -> & ->) | now subst].
  - apply rest_unfolds.
Qed.

Lemma evaluated_once_value t : val (evaluated_once inner t) = val t.
Proof.
  pose proof (resolved_value effects programs val (fun _ _ => eq_refl) _ (true_case sound)) as kept.
  induction t as [| root parts each | f parts _] using term_induction; cbn [evaluated_once];
    [apply kept | cbn; rewrite map_map; f_equal; now apply map_ext_Forall |].
  destruct (unfolded _ _ _) eqn:found; [rewrite (unfolded_sound _ _ _ found) | rewrite kept];
    cbn [value]; rewrite map_map; f_equal; now apply map_ext.
Qed.
End UnfoldingSound.

Lemma evaluated_value t : val (evaluated t) = val t.
Proof.
  unfold evaluated. revert t. induction nesting; [reflexivity | now apply evaluated_once_value].
Qed.

Lemma is_seen_sound said : is_seen said = true -> holds said.
Proof.
  rewrite <- (holds_map _ _ _ _ _ _ evaluated_value). unfold is_seen.
  destruct (map_assertion evaluated said) as [is_so asked | is_so t u].
  - destruct (answer_of asked) eqn:found; [intros <-%eqb_prop; now apply answer_of_sound | easy].
  - destruct (same_term t u) eqn:same; [| apply on_record_sound].
    apply same_term_sound in same as <-. intros ->. now left.
Qed.
End Evaluation.
