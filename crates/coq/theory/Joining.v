(* Concatenation as a function. It takes the first case whose tests pass, and it terminates. *)
From Coq Require Import List Bool Arith Lia.
From Eacheck Require Import Typelikes Calculus Kinding KindCheck Membership Templates.
From Eacheck Require Import Datums Terms Unifier Schemas.
Import ListNotations.

Fixpoint form_of (t : term) : form :=
  match t with Term root parts => Shaped root (map form_of parts) | _ => Whatever end.

(* Each open part of t, with the part of [whole] that is in its place. *)
Fixpoint placed (t whole : term) : list (term * term) :=
  match t with
  | Term _ parts => List.concat (numbered (fun t i => placed t (Call (Part i) [whole])) 0 parts)
  | _ => [(t, whole)]
  end.

Lemma placed_parts t : forall whole, map fst (placed t whole) = open_parts t.
Proof.
  induction t as [| root parts each |] using term_induction; intros whole; try easy. cbn.
  generalize 0. induction each as [| ? ? first _ rest]; intros start; cbn; trivial.
  now rewrite map_app, first, rest.
Qed.

Lemma placed_exact j env env' t : forall whole,
  let val := value (basic j) env in
  value (basic j) env' t = val whole <->
  has_form val (form_of t) (val whole) = true /\
  Forall (fun '(part, place) => value (basic j) env' part = val place) (placed t whole).
Proof.
  induction t as [| root ts each |] using term_induction; intros whole val;
    try (cbn [form_of placed]; rewrite Forall_cons_iff; now intuition).
  cbn [form_of placed value]. destruct (val whole) as [other ds] eqn:whole_is.
  cbn [has_form]. rewrite andb_true_iff, same_tag_exact, and_assoc.
  match goal with |- _ <-> _ /\ ?parts =>
    enough (inner : map (value (basic j) env') ts = ds <-> parts) end.
  { rewrite <- inner. split; [now intros [=] | now intros [-> ->]]. }
  assert (places : forall i, nth i ds undefined = val (Call (Part (i + 0)) [whole])).
  { intros i. cbn. fold val. now rewrite whole_is, Nat.add_0_r. }
  clear whole_is. revert ds places. generalize 0.
  induction each as [| t ts first _ rest]; intros start [| d ds] places; try now cbn.
  pose proof (places 0) as here. cbn [nth Nat.add] in here.
  specialize (first (Call (Part start) [whole])). cbv zeta in first. fold val in first.
  rewrite <- here in first. cbn [map all_pairs numbered List.concat]. rewrite Forall_app.
  specialize (rest (S start) ds). lapply rest; [clear rest; intros rest |].
  - split; [intros [= [-> ?]%first ?%rest] | intros [[? ?]%andb_prop ?]; f_equal]; tauto.
  - intros i. rewrite Nat.add_succ_r. apply (places (S i)).
Qed.

Definition pair_of {A} (x y other : A) (u : unknown) : A :=
  match u with The_X => x | The_Y => y | _ => other end.

Section Joining.
Variables (effects : algebra) (programs : language) (data : outline).
Local Notation test_effect := (test_is_a effects programs Eff).
Local Notation belongs := (belongs effects programs).
Local Notation concat := (concat effects programs).
Local Notation pass_in := (all_pass effects programs).

Definition places_of (one : schema) :=
  placed (first_term one) (Meta The_X) ++ placed (second_term one) (Meta The_Y).

(* Each variable is the part of an argument where it first stands. *)
Definition in_arguments (one : schema) : term -> term :=
  term_at (fun u => bound_to (places_of one) (Meta u)).

Definition case_tests (one : schema) : list (bool * test) :=
  (true, Fits (Meta The_X) (form_of (first_term one))) ::
  (true, Fits (Meta The_Y) (form_of (second_term one))) ::
  flat_map (fun '(part, place) =>
    if same_term (in_arguments one part) place then []
    else [(true, Fits (in_arguments one part) (Exactly place))]) (places_of one) ++
  map (fun entry => (fst entry, map_test (in_arguments one) (snd entry))) (tests_of effects one).

Definition tested_cases : list (list (bool * test) * term) :=
  map (fun '(one, result) =>
    (case_tests one, in_arguments one (term_of result))) (case_schemas data).

Definition passes_all (val : term -> datum) : list (bool * test) -> bool :=
  forallb (fun entry => eqb (is_passed effects programs val (snd entry)) (fst entry)).

Fixpoint first_result (val : term -> datum) (cases : list (list (bool * test) * term)) : datum :=
  match cases with
  | [] => undefined
  | (tests, result) :: later => if passes_all val tests then val result else first_result val later
  end.

Definition if_effect (d : datum) : datum := if test_effect d then d else undefined.

Definition join_once (j : datum -> datum -> datum) (u v : datum) : datum :=
  if test_effect u && test_effect v
  then if_effect (first_result (value (basic j) (pair_of u v undefined)) tested_cases)
  else undefined.

Definition size_of (u v : datum) := measure data (decode u) (decode v).

(* [smaller] serves the calls whose first number is under [limit]. *)
Fixpoint join_within smaller (limit fuel : nat) (u v : datum) : datum :=
  if fst (size_of u v) <? limit then smaller u v
  else match fuel with 0 => undefined | S fuel =>
    join_once (join_within smaller limit fuel) u v end.

Fixpoint join_under (limit : nat) (u v : datum) : datum :=
  match limit with
  | 0 => undefined
  | S limit => join_within (join_under limit) limit (S (snd (size_of u v))) u v
  end.

Definition joined (u v : datum) : datum := join_under (S (fst (size_of u v))) u v.

Definition has_proper_cases : bool :=
  forallb (fun '(one, result) => is_proper_schema effects one && is_about one (term_of result))
    (case_schemas data).

Hypothesis plain : lists_plain_labels programs = true.
Hypothesis outlined : outlines data effects programs.
Hypothesis proper : has_proper_cases = true.

Lemma passes_all_exact val tests : passes_all val tests = true <-> pass_in val tests.
Proof.
  unfold passes_all, all_pass. rewrite forallb_forall, Forall_forall.
  split; intros all entry member%all; now apply eqb_true_iff.
Qed.

Lemma bound_to_finds u places : In (Meta u) (map fst places) ->
  In (Meta u, bound_to places (Meta u)) places.
Proof.
  induction places as [| [key t] others rest]; [easy |]. cbn.
  destruct (same_term key (Meta u)) eqn:same; [apply same_term_sound in same as ->; auto |].
  intros [-> |]; auto. cbn in same. now rewrite (proj2 (same_unknown_exact u u)) in same.
Qed.

Section OneCall.
Variables (j : datum -> datum -> datum) (x y : typelike).
Local Notation val := (value (basic j) (pair_of (code x) (code y) undefined)).

Definition matched (one : schema) (u : unknown) : datum := val (bound_to (places_of one) (Meta u)).

Lemma value_in_arguments one t : val (in_arguments one t) = value (basic j) (matched one) t.
Proof. now apply value_at_values. Qed.

Lemma case_tests_exact one : pass_in val (case_tests one) <->
  value (basic j) (matched one) (first_term one) = val (Meta The_X) /\
  value (basic j) (matched one) (second_term one) = val (Meta The_Y) /\
  pass_in (value (basic j) (matched one)) (tests_of effects one).
Proof.
  rewrite !placed_exact. unfold case_tests, all_pass.
  rewrite !Forall_cons_iff, Forall_app, Forall_flat_map, Forall_map. cbn [fst snd is_passed].
  assert (pointwise :
    forall A (P Q : A -> Prop) all, (forall x, P x <-> Q x) -> Forall P all <-> Forall Q all).
  { intros A P Q all same. split; apply Forall_impl, same. }
  rewrite (pointwise _ _ (fun '(part, place) => value (basic j) (matched one) part = val place)).
  - rewrite (pointwise _ _ (fun entry =>
      is_passed effects programs (value (basic j) (matched one)) (snd entry) = fst entry))
      by (intros entry; now rewrite (passed_map _ _ _ _ _ (value_in_arguments one))).
    unfold places_of. rewrite Forall_app. tauto.
  - intros [part place]. rewrite <- value_in_arguments. destruct (same_term _ place) eqn:same.
    + now apply same_term_sound in same as ->.
    + rewrite Forall_cons_iff. cbn [fst snd]. rewrite passed_same. intuition.
Qed.

Lemma instance_passes one b : is_proper_schema effects one = true ->
  instantiates effects programs one b x y ->
    coincide one (matched one) b /\ pass_in val (case_tests one).
Proof.
  intros fit (x_is & y_is & met).
  pose proof (read_schema _ _ plain (basic j) (fun _ => eq_refl) one fit) as read.
  assert (same : coincide one (matched one) b).
  { destruct (read (with_binding_of b (matched one)) b) as (first & second & _); [now intros [] |].
    rewrite <- x_is in first. rewrite <- y_is in second.
    apply (placed_exact j (pair_of (code x) (code y) undefined) _ _ (Meta The_X)) in first
      as [_ first].
    apply (placed_exact j (pair_of (code x) (code y) undefined) _ _ (Meta The_Y)) in second
      as [_ second].
    pose proof (proj2 (Forall_app _ _ _) (conj first second)) as all. rewrite Forall_forall in all.
    intros u member. symmetry. apply (all (Meta u, _)), bound_to_finds.
    unfold places_of. now rewrite map_app, !placed_parts. }
  split; [assumption |]. apply case_tests_exact. destruct (read _ _ same) as (-> & -> & ->).
  now rewrite <- x_is, <- y_is.
Qed.

Lemma case_is_proper number one result :
  nth_error (case_schemas data) number = Some (one, result) ->
  is_proper_schema effects one = true /\ is_about one (term_of result) = true.
Proof.
  intros member%nth_error_In. apply andb_prop, (proj1 (forallb_forall _ _) proper _ member).
Qed.

Lemma passing_instance number one result :
  nth_error (case_schemas data) number = Some (one, result) ->
  pass_in val (case_tests one) -> exists b, coincide one (matched one) b /\
    forall f, case effects number (calls_in f b result) (x, y, cook f b result).
Proof.
  intros found (first & second & passed)%case_tests_exact.
  destruct (case_is_proper _ _ _ found) as [fit _].
  destruct (schema_instance _ _ plain (basic j) (fun _ =>
    eq_refl) one fit _ x y first second passed)
    as (same & x_is & y_is & met).
  eexists. split; [exact same |]. intros f.
  pose proof (cases_are_sound _ _ _ outlined _ _ _ found f _ met) as matches.
  now rewrite <- x_is, <- y_is in matches.
Qed.

(* Either no case passes, or some case is the first that does. *)
Lemma first_result_cases :
  let fails number :=
    forall one result, nth_error (case_schemas data) number = Some (one, result) ->
    ~ pass_in val (case_tests one) in
  (first_result val tested_cases = undefined /\ forall number, fails number) \/
  exists number one result, nth_error (case_schemas data) number = Some (one, result) /\
    pass_in val (case_tests one) /\ (forall earlier, earlier < number -> fails earlier) /\
    first_result val tested_cases = value (basic j) (matched one) (term_of result).
Proof.
  unfold tested_cases. cbv zeta. induction (case_schemas data) as [| [one result] later rest].
  { left. split; [reflexivity | now intros []]. }
  cbn [map first_result]. destruct (passes_all val (case_tests one)) eqn:passed.
  - right. exists 0, one, result. now rewrite <- passes_all_exact, value_in_arguments.
  - rewrite <- not_true_iff_false, passes_all_exact in passed.
    destruct rest as [[-> none] | (number & other & gives & found & ? & before & ->)];
      [left | right].
    + split; [reflexivity |]. intros [| number]; [now intros ? ? [= <- <-] | apply none].
    + exists (S number), other, gives. repeat split; trivial.
      intros [| earlier] less; [now intros ? ? [= <- <-] | apply before; lia].
Qed.
End OneCall.

Definition is_sound_join (j : datum -> datum -> datum) : Prop := forall u v,
  j u v = undefined \/ exists x y z, u = code x /\ v = code y /\ j u v = code z /\ concat (x, y, z).

Definition results (j : datum -> datum -> datum) (x y : typelike) := decode (j (code x) (code y)).

Lemma undefined_is_no_code T : undefined <> code T.
Proof. now destruct T as [| [] |]. Qed.

(* A result is a typelike only if all its inner calls are defined. *)
Lemma inner_calls_defined j b env r : is_sound_join j ->
  forall T, value (basic j) (with_binding_of b env) (term_of r) = code T ->
  Forall (fun one => is_answered (basic j) one /\ concat one) (calls_in (results j) b r).
Proof.
  intros sound.
  induction r as [| | h parts each | | r s on_left on_right] using recipe_induction;
    intros T coded; cbn [calls_in]; trivial.
  - apply around_is_code in coded as [inner _]. rewrite Forall_flat_map, Forall_forall in *.
    intros r member. destruct (inner r member). eauto.
  - cbn in coded. edestruct sound as [none | (x & y & z & first & second & result & call)];
      [rewrite none in coded; now apply undefined_is_no_code in coded |].
    specialize (on_left _ first). specialize (on_right _ second). rewrite first, second in result.
    rewrite (value_of_recipe (basic j) (fun _ => eq_refl) (results j)) in first, second
      by (eapply proj1, Forall_and_inv; eassumption).
    apply code_injective in first as ->, second as ->. rewrite !Forall_app. repeat split; trivial.
    unfold results. rewrite result, decode_code. now constructor.
Qed.

Lemma join_once_sound j : is_sound_join j -> is_sound_join (join_once j).
Proof.
  intros sound u v. unfold join_once, if_effect. destruct (_ && _) eqn:effects_are; [| now left].
  apply andb_prop in effects_are as [first second].
  rewrite test_is_a_exact in first, second by assumption.
  destruct first as (x & -> & first), second as (y & -> & second).
  destruct (test_effect _) eqn:defined; [right | now left].
  apply test_is_a_exact in defined as (z & result_is & third); [| assumption].
  exists x, y, z. repeat split; trivial.
  destruct (first_result_cases j x y)
    as [[none _] | (number & one & result & found & passed & before & gives)];
    [rewrite none in result_is; now apply undefined_is_no_code in result_is |].
  destruct (passing_instance _ _ _ _ _ _ found passed) as (b & same & matches).
  rewrite gives, (value_about _ one _ b) in result_is
    by (trivial; now apply (case_is_proper number)).
  destruct (Forall_and_inv _ _ (inner_calls_defined _ _ _ _ sound _ result_is)) as [answered calls].
  rewrite (value_of_recipe (basic j) (fun _ => eq_refl) _ _ _ _ answered) in result_is.
  apply code_injective in result_is as <-. apply (By_Case _ _ _ _ _ _ _ (matches _)); auto.
  intros earlier inner z less also%(cases_are_complete _ _ _ outlined).
  destruct also as (other & ? & b' & found' & instance & _); [destruct first, second; auto |].
  apply (before _ less _ _ found'), (instance_passes _ _ _ _ b'); trivial.
  now apply (case_is_proper _ _ _ found').
Qed.

Definition is_complete_at (j : datum -> datum -> datum) (x y : typelike) : Prop :=
  forall z, concat (x, y, z) -> j (code x) (code y) = code z.

Lemma join_once_complete j x y :
  (forall x' y', is_less (measure data x' y') (measure data x y) -> is_complete_at j x' y') ->
  is_complete_at (join_once j) x y.
Proof.
  intros smaller z call. destruct (concat_belongs _ _ _ _ _ call) as (first & second & third).
  inversion_clear call as [number inner ? ? ? matches earliest calls _].
  assert (answered : Forall (is_answered (basic j)) inner).
  { apply (cases_shrink _ _ _ outlined) in matches. cbv zeta in matches. rewrite Forall_forall in *.
    intros [[x' y'] z'] member. exact (smaller _ _ (matches _ member) _ (calls _ member)). }
  destruct (cases_are_complete _ _ _ outlined _ _ _ matches)
    as (one & result & b & found & instance & gives); [destruct first, second; auto |].
  destruct (gives (results j)) as [-> z_is].
  { revert answered. apply Forall_impl. intros [[x' y'] z'] same. unfold results. cbn in same.
    now rewrite same, decode_code. }
  destruct (case_is_proper _ _ _ found) as [fit about].
  destruct (instance_passes j _ _ _ _ fit instance) as [same passed].
  enough (chosen :
    first_result (value (basic j) (pair_of (code x) (code y) undefined)) tested_cases = code z).
  { unfold join_once, if_effect. rewrite chosen.
    now rewrite !(proj2 (test_is_a_exact _ _ _ _ plain)) by now apply is_a_code. }
  destruct (first_result_cases j x y)
    as [[_ none] | (other & one' & result' & found' & passed' & before & ->)];
    [now destruct (none _ _ _ found) |].
  destruct (lt_eq_lt_dec other number) as [[less | ->] | more];
    [| | now destruct (before _ more _ _ found)].
  - destruct (passing_instance _ _ _ _ _ _ found' passed') as (? & _ & earlier).
    now destruct (earliest _ _ _ less (earlier (results j))).
  - rewrite found in found'. injection found' as <- <-.
    rewrite (value_about _ one _ b), z_is; trivial.
    now apply value_of_recipe.
Qed.

Lemma joined_sound : is_sound_join joined.
Proof.
  intros u v. unfold joined. generalize (S (fst (size_of u v))). intros limit. revert u v.
  induction limit as [| limit smaller]; intros u v; [now left |]. cbn [join_under].
  generalize (S (snd (size_of u v))). intros fuel. revert u v.
  induction fuel as [| fuel deeper]; intros u v; cbn [join_within]; destruct (_ <? _); auto.
  now apply join_once_sound.
Qed.

Lemma joined_complete x y : is_complete_at joined x y.
Proof.
  assert (size : forall x y, size_of (code x) (code y) = measure data x y).
  { intros. unfold size_of. now rewrite !decode_code. }
  enough (all :
    forall limit x y, fst (measure data x y) < limit -> is_complete_at (join_under limit) x y).
  { intros z. unfold joined. rewrite size. apply all. lia. }
  clear x y. induction limit as [| limit smaller]; [lia |].
  enough (all : forall fuel x y, is_less (measure data x y) (limit, fuel) ->
    is_complete_at (join_within (join_under limit) limit fuel) x y).
  { intros x y less z. cbn [join_under]. rewrite size. apply all. unfold is_less. cbn. lia. }
  unfold is_less. cbn [fst snd].
  induction fuel as [| fuel deeper]; intros x y less z; cbn [join_within]; rewrite size;
    destruct (Nat.ltb_spec (fst (measure data x y)) limit); try (now apply smaller); [lia |].
  apply join_once_complete. unfold is_less. intros x' y' falls. apply deeper. lia.
Qed.

Proposition joined_exact x y z : joined (code x) (code y) = code z <-> concat (x, y, z).
Proof.
  split; [| apply joined_complete].
  destruct (joined_sound (code x) (code y))
    as [-> | (? & ? & ? & <-%code_injective & <-%code_injective & -> & ?)];
    [now intros ?%undefined_is_no_code | now intros <-%code_injective].
Qed.

Proposition joined_unfolds u v : joined u v = join_once joined u v.
Proof.
  destruct (joined_sound u v) as [none | (x & y & z & -> & -> & -> & call)].
  - destruct (join_once_sound _ joined_sound u v) as [| (x & y & z & -> & -> & -> & call)];
      [congruence | now apply joined_complete].
  - symmetry. apply join_once_complete; auto using joined_complete.
Qed.
End Joining.
