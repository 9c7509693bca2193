(* What the calls in a proof mean: the algebra's concat, a substitution, and the proof's own models.
   A model gives each effect a state, and perhaps a rest, by a chart for each constructor. *)
From Coq Require Import List Bool Arith.
From Eacheck Require Import Typelikes Calculus Membership Checker Datums Terms Schemas Joining.
Import ListNotations.

(* A row for each choice of states for the effects that a constructor takes. The last runs
   fastest. *)
Record rows := { next_states : list nat; rests : list (option term) }.

(* In a chart, [Free i] is the parameter at that place. Its tests cannot see the arguments that are
   effects, so that a step inside one does not change the rows. *)
Inductive chart := Rows (found : rows) | If_Passed (asked : test) (yes no : chart).

(* It keeps the rules where its premises hold. *)
Record automaton := {
  last_state : nat;
  its_parameters : list nat;
  its_premises : list assertion;
  charts : list chart;
  variable_chart : chart }.

Record world := {
  its_algebra : algebra;
  its_language : language;
  its_outline : outline;
  its_cases : list (list (bool * test) * term);
  its_automata : list automaton }.

Record is_proper_world (W : world) : Prop := {
  world_is_plain : lists_plain_labels (its_language W) = true;
  world_is_ordered : is_transitive (sublabels (its_algebra W)) = true;
  world_is_outlined : outlines (its_outline W) (its_algebra W) (its_language W);
  world_has_cases : has_proper_cases (its_algebra W) (its_outline W) = true;
  world_has_rules :
    forallb (is_proper_schema (its_algebra W)) (rule_schemas (its_outline W)) = true;
  world_tests_cases : its_cases W = tested_cases (its_algebra W) (its_outline W) }.

Definition parameter_terms (m : automaton) := map (fun i => Meta (Free i)) (its_parameters m).

Definition automaton_at (W : world) (number : nat) : automaton :=
  nth number (its_automata W) (Build_automaton 0 [] [] [] (Rows (Build_rows [] []))).

Section Places.
Context {A : Type} (blank : A).

Fixpoint effects_among (Ks : list kind) (parts : list A) : list A :=
  match Ks, parts with
  | k :: Ks, part :: parts => (if same_kind k Eff then [part] else []) ++ effects_among Ks parts
  | _, _ => []
  end.

Fixpoint without_effects (Ks : list kind) (parts : list A) : list A :=
  match Ks, parts with
  | k :: Ks, part :: parts => (if same_kind k Eff then blank else part) :: without_effects Ks parts
  | _, _ => parts
  end.

Definition in_chart (given parts rests : list A) (u : unknown) : A :=
  match u with
  | Free i => nth i given blank
  | Place i => nth i parts blank
  | Rest_At i => nth i rests blank
  | _ => blank
  end.
End Places.

Lemma effects_among_map {A B} (f : A -> B) Ks :
  forall parts, effects_among Ks (map f parts) = map f (effects_among Ks parts).
Proof. induction Ks as [| [] Ks rest]; intros []; cbn; now rewrite ?rest. Qed.

Lemma without_effects_map {A B} (f : A -> B) blank Ks : forall parts,
  without_effects (f blank) Ks (map f parts) = map f (without_effects blank Ks parts).
Proof. induction Ks as [| [] Ks rest]; intros []; cbn; now rewrite ?rest. Qed.

Lemma in_chart_map {A B} (f : A -> B) blank given parts rests u :
  f (in_chart blank given parts rests u) =
    in_chart (f blank) (map f given) (map f parts) (map f rests) u.
Proof. destruct u; cbn; now rewrite ?map_nth. Qed.

Section Worlds.
Variable W : world.
Local Notation effects := (its_algebra W).
Local Notation programs := (its_language W).

Definition world_join := joined effects programs (its_outline W).

Section Automaton.
Variables (m : automaton) (given : list datum).

Definition chart_of (root : tag) : chart * list kind :=
  match root with
  | Tag_Head (Constructor F) =>
    (nth F (charts m) (variable_chart m), nth F (constructors effects) [])
  | _ => (variable_chart m, [])
  end.

Definition row_of (states : list nat) :=
  fold_left (fun row x => row * S (last_state m) + x) states 0.

Definition next_state (found : rows) (states : list nat) : nat :=
  min (last_state m) (nth (row_of states) (next_states found) 0).

Definition rest_in (found : rows) (states : list nat) : term :=
  match nth (row_of states) (rests found) None with Some t => t | None => undefined_term end.

Fixpoint rows_in (val : term -> datum) (c : chart) : rows :=
  match c with
  | Rows found => found
  | If_Passed asked yes no => if is_passed effects programs val asked then rows_in val yes
    else rows_in val no
  end.

Definition rows_for (root : tag) (parts : list datum) : rows :=
  let seen := without_effects undefined (snd (chart_of root)) parts in
  rows_in (value (basic world_join) (in_chart undefined given seen [])) (fst (chart_of root)).

Fixpoint state_of (d : datum) : nat :=
  let (root, parts) := d in
  next_state (rows_for root parts) (effects_among (snd (chart_of root)) (map state_of parts)).

Fixpoint rest_of (d : datum) : datum :=
  let (root, parts) := d in
  let states := effects_among (snd (chart_of root)) (map state_of parts) in
  if_effect effects programs
    (if test_is_a effects programs Eff (Datum root parts)
     then value (basic world_join) (in_chart undefined given parts (map rest_of parts))
            (rest_in (rows_for root parts) states)
     else undefined).

Lemma state_is_listed d : In (state_of d) (seq 0 (S (last_state m))).
Proof. destruct d. apply in_seq. split; [apply Nat.le_0_l | apply le_n_S, Nat.le_min_l]. Qed.

Lemma state_around F before u v after :
  nth_error (nth F (constructors effects) []) (length before) = Some Eff ->
    state_of u = state_of v ->
  state_of (Datum (Tag_Head (Constructor F)) (before ++ u :: after)) =
  state_of (Datum (Tag_Head (Constructor F)) (before ++ v :: after)).
Proof.
  intros place same. cbn [state_of]. rewrite !map_app. cbn [map]. rewrite same. f_equal.
  unfold rows_for. cbn [chart_of snd]. do 3 f_equal. revert place.
  generalize (nth F (constructors effects) []).
  induction before as [| d before rest]; intros [| k Ks]; try easy; cbn; [now intros [= ->] |].
  intros place. now rewrite rest.
Qed.
End Automaton.

Definition interpret (sigma : substitution) : interpretation := fun f arguments =>
  match f, arguments with
  | Substituted, [d] => subst_datum sigma d
  | State_In number, effect :: given =>
      if test_is_a effects programs Eff effect
      then Datum (Tag_State (state_of (automaton_at W number) given effect)) [] else undefined
  | Rest_In number, effect :: given => rest_of (automaton_at W number) given effect
  | _, _ => basic world_join f arguments
  end.

Lemma value_basic sigma env env' values :
  (forall u, value (interpret sigma) env (values u) = env' u) ->
  forall t, value (interpret sigma) env (instantiate is_basic values t) =
    value (basic world_join) env' t.
Proof. apply value_instantiate. now intros []. Qed.
End Worlds.
