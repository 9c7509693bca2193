(* The rules as clauses, and derivations between terms, which hold wherever their steps apply. *)
From Coq Require Import List Bool Arith.
From Eacheck Require Import Typelikes Calculus Statements Kinding Solver.
From Eacheck Require Import Datums Terms Schemas Worlds Truths.
Import ListNotations.

(* One step, in either direction and at any depth. *)
Inductive reason :=
  Of_Rule (number : nat) (values : list (unknown * term)) | Of_Hypothesis (t u : term).

Record calculation := { starting_at : term; moves : list (reason * term) }.

Fixpoint differ_once (related : term -> term -> bool) (Ks : list kind) (ts us : list term) : bool :=
  match Ks, ts, us with
  | k :: Ks, t :: ts, u :: us =>
      if same_term t u then differ_once related Ks ts us
      else same_kind k Eff &&> all_pairs same_term ts us &&> related t u
  | _, _, _ => false
  end.

Lemma differ_once_sound related Ks : forall ts us, differ_once related Ks ts us = true ->
  exists before t u after, ts = before ++ t :: after /\ us = before ++ u :: after /\
    nth_error Ks (length before) = Some Eff /\ related t u = true.
Proof.
  induction Ks as [| k Ks rest]; intros [| t ts] [| u us]; try easy. cbn.
  destruct (same_term t u) eqn:same.
  - apply same_term_sound in same as <-. intros (before & t' & u' & after & -> & -> & ?)%rest.
    now exists (t :: before), t', u', after.
  - intros [[->%same_kind_exact others]%andb_prop ?]%andb_prop.
    apply all_pairs_same in others as <-; [now exists [], t, u, ts |].
    apply Forall_forall. auto using same_term_sound.
Qed.

Section Calculations.
Variable W : world.
Local Notation effects := (its_algebra W).
Local Notation programs := (its_language W).
Local Notation rules := (rule_schemas (its_outline W)).

Definition rule_premises (one : schema) : list assertion :=
  is_member Eff (first_term one) :: is_member Eff (second_term one) ::
  map (fun entry => Tested (fst entry) (snd entry)) (tests_of effects one).

Definition rule_denial (one : schema) :=
  rule_premises one ++ [Alike false (first_term one) (second_term one)].

Fixpoint is_one_step (fuel : nat) (old new from to : term) : bool :=
  (same_term from old &&> same_term to new) ||> (same_term from new &&> same_term to old) ||>
  match fuel, from, to with
  | S fuel, Term (Tag_Head (Constructor F)) ts, Term root us =>
      same_tag root (Tag_Head (Constructor F)) &&>
      differ_once (is_one_step fuel old new) (nth F (constructors effects) []) ts us
  | _, _, _ => false
  end.

(* What a step assumes, and the two effects that it puts for each other. *)
Definition exchanged (why : reason) : option (list assertion * term * term) :=
  match why with
  | Of_Hypothesis t u => Some ([Alike true t u], t, u)
  | Of_Rule number values =>
      let put := term_at (giving values) in
      option_map (fun one => (map (map_assertion put) (rule_premises one), put (first_term one),
        put (second_term one)))
        (nth_error rules number)
  end.

(* What a derivation assumes, and where it ends. *)
Fixpoint followed (from : term) (steps : list (reason * term)) : option (list assertion * term) :=
  match steps with
  | [] => Some ([], from)
  | (why, to) :: later =>
      match exchanged why, followed to later with
      | Some (premises, old, new), Some (others, last) =>
          if is_one_step nesting old new from to
            then Some (is_member Eff to :: premises ++ others, last) else None
      | _, _ => None
      end
  end.

(* An effect is in the language if the arguments of its constructor are. *)
Fixpoint by_parts (fuel : nat) (said : assertion) : list assertion :=
  match fuel, said with
  | S fuel, is_member Eff (Term (Tag_Head (Constructor F)) parts) =>
      match nth_error (constructors effects) F with
      | Some Ks =>
          if length Ks =? length parts
          then flat_map (fun '(k, part) => by_parts fuel (is_member k part)) (combine Ks parts)
            else [said]
      | None => [said]
      end
  | _, _ => [said]
  end.

Definition calculation_denial (one : calculation) : option (list assertion) :=
  option_map (fun '(premises, last) =>
    Alike false (starting_at one) last ::
    distinct same_assertion
      (flat_map (by_parts nesting) (is_member Eff (starting_at one) :: premises)))
    (followed (starting_at one) (moves one)).

Hypothesis proper : is_proper_world W.
Variables (sigma : substitution) (goal : Prop).
Local Notation val := (value (interpret W sigma)).
Local Notation holds env := (holds effects programs goal (val env)).
Local Notation is_refuted env := (is_refuted effects programs goal (val env)).
Local Notation are_alike := (are_alike effects programs).
Local Notation is_a := (is_a effects programs).

Lemma rule_is_proper one : In one rules -> is_proper_schema effects one = true.
Proof. revert one. apply forallb_forall, proper. Qed.

Lemma rule_gives_alike one env : In one rules -> Forall (holds env) (rule_premises one) ->
  are_alike (val env (first_term one)) (val env (second_term one)).
Proof.
  intros listed [first [second passed]%Forall_cons_iff]%Forall_cons_iff.
  rewrite Forall_map in passed.
  apply (holds_member _ proper) in first as (x & x_is & first), second as (y & y_is & second).
  destruct (schema_instance _ _ (world_is_plain _ proper) (interpret W sigma) (fun _ => eq_refl) _
    (rule_is_proper _ listed) _ _ _ x_is y_is passed) as (_ & x_cooked & y_cooked & met).
  rewrite x_is, y_is. apply equiv_alike, By_Rule; trivial. rewrite x_cooked, y_cooked.
  exact (proj1 (Forall_forall _ _)
    (rules_are_sound _ _ _ (world_is_outlined _ proper)) _ listed _ met).
Qed.

Lemma rule_is_listed x y env :
  rule effects x y -> belongs effects programs Eff x -> belongs effects programs Eff y ->
  exists one b, let env :=
    with_binding_of b env in In one rules /\ Forall (holds env) (rule_premises one) /\
    val env (first_term one) = code x /\ val env (second_term one) = code y.
Proof.
  intros ruled first second.
  destruct (rules_are_complete _ _ _ (world_is_outlined _ proper) _ _ ruled)
    as (number & one & b & listed%nth_error_In & -> & -> & met); [destruct first, second; auto |].
  destruct (read_schema _ _ (world_is_plain _ proper) (interpret W sigma) (fun _ => eq_refl) _
    (rule_is_proper _ listed) (with_binding_of b env) b) as (x_is & y_is & passed);
      [now intros [] |].
  exists one, b. repeat split; trivial. apply Forall_cons; [| apply Forall_cons].
  - apply (holds_member _ proper). now rewrite x_is, is_a_code.
  - apply (holds_member _ proper). now rewrite y_is, is_a_code.
  - apply Forall_map. now apply passed.
Qed.

Lemma rule_is_refuted one env : In one rules -> is_refuted env (rule_denial one).
Proof.
  intros listed [premises denied%Forall_inv]%Forall_app. now apply denied, rule_gives_alike.
Qed.

Lemma alike_around F before u after :
  nth_error (nth F (constructors effects) []) (length before) = Some Eff ->
  is_a Eff (Datum (Tag_Head (Constructor F)) (before ++ u :: after)) ->
  is_a Eff u /\ forall v, are_alike u v ->
    are_alike (Datum (Tag_Head (Constructor F)) (before ++ u :: after))
              (Datum (Tag_Head (Constructor F)) (before ++ v :: after)).
Proof.
  intros place (T & coded & member). symmetry in coded.
  apply (code_is_applied _ (Constructor F)) in coded as (Ss & -> & coded). symmetry in coded.
  apply map_eq_app in coded as (earlier & ? & -> & <- & (a & later & -> & <- & <-)%map_eq_cons).
  rewrite map_length in place. destruct (belongs_around _ _ _ _ _ _ place member) as [part _].
  split; [now exists a |]. intros v (b & -> & _ & same)%alike_effects; [| assumption].
  rewrite <- !map_cons, <- !map_app.
  apply (equiv_alike _ _ (Apply (Constructor F) _) (Apply (Constructor F) _) member).
  now apply By_Congruence.
Qed.

Lemma one_step_sound env old new : are_alike (val env old) (val env new) -> forall fuel from to,
  is_one_step fuel old new from to = true -> is_a Eff (val env from) ->
    are_alike (val env from) (val env to).
Proof.
  intros same. induction fuel as [| fuel deeper]; intros from to; cbn [is_one_step];
    intros [[[->%same_term_sound ->%same_term_sound]%andb_prop
      | [->%same_term_sound ->%same_term_sound]%andb_prop]%orb_prop | inside]%orb_prop;
    auto using alike_symmetric; [easy |].
  destruct from as [| [| | | [] | | | | |] ts |], to as [| root us |]; try discriminate inside.
  apply andb_prop in inside
    as [->%same_tag_exact (before & t & u & after & -> & -> & place & step)%differ_once_sound].
  cbn [value]. rewrite !map_app. cbn [map].
  intros [part around]%alike_around; [auto | now rewrite map_length].
Qed.

Lemma followed_sound env steps :
  forall from premises last, followed from steps = Some (premises, last) ->
  Forall (holds env) (is_member Eff from :: premises) -> are_alike (val env from) (val env last).
Proof.
  induction steps as [| [why to] later rest]; intros from premises last; cbn [followed].
  { intros [= <- <-] _. now left. }
  destruct (exchanged why) as [[[own old] new] |] eqn:sides; [| easy].
  destruct (followed to later) as [[others final] |] eqn:onwards; [| easy].
  destruct (is_one_step _ _ _ _ _) eqn:step; intros [= <- <-].
  intros [first%(holds_member _ proper)
    [second [applies ?]%Forall_app]%Forall_cons_iff]%Forall_cons_iff.
  apply alike_transitive with (val env to); [| eauto]. revert step first. apply one_step_sound.
  destruct why as [number values |]; cbn [exchanged] in sides;
    [| injection sides as <- <- <-; exact (Forall_inv applies)].
  destruct (nth_error rules number) as [one |] eqn:listed; [| easy]. cbn [option_map] in sides.
  remember (map _ (rule_premises one)) as instance. injection sides as <- <- <-. subst instance.
  pose proof (value_at_values (interpret W sigma) env _ (giving values) (fun _ => eq_refl)) as same.
  rewrite !same. apply rule_gives_alike; [eauto using nth_error_In |].
  now apply (all_hold_map _ _ _ _ _ _ same).
Qed.

Lemma by_parts_sound env fuel :
  forall said, Forall (holds env) (by_parts fuel said) -> holds env said.
Proof.
  induction fuel as [| fuel deeper]; intros said; cbn [by_parts]; [apply Forall_inv |].
  destruct said as [[] [[] [| [| | | [| F | | |] | | | | |] parts |] | |] |]; try apply Forall_inv.
  destruct (nth_error _ F) as [Ks |] eqn:found; [| apply Forall_inv].
  destruct (Nat.eqb_spec (length Ks) (length parts)) as [count |]; [| apply Forall_inv].
  intros each%Forall_flat_map. apply (holds_member _ proper).
  assert (Forall2 is_a Ks (map (val env) parts)) as (Ss & coded & <- & members)%all_are.
  { clear found. revert parts count each. induction Ks; intros [| part parts] [=]; constructor;
      inversion_clear each; [apply (holds_member _ proper _ goal) |]; auto. }
  exists (Apply (Constructor F) Ss). cbn. rewrite coded. repeat split. now constructor.
Qed.

Proposition calculation_is_refuted one denial env :
  calculation_denial one = Some denial -> is_refuted env denial.
Proof.
  unfold calculation_denial. destruct (followed _ _) as [[premises last] |] eqn:steps; [| easy].
  cbn [option_map]. remember (flat_map _ _) as parts. intros [= <-] [denied all]%Forall_cons_iff.
  apply denied, (followed_sound _ _ _ _ _ steps). subst parts.
  apply (incl_Forall (distinct_keeps _ same_assertion_sound _)), Forall_flat_map in all.
  revert all. apply Forall_impl, by_parts_sound.
Qed.
End Calculations.
