(* Adding an assertion to a case. Each time that more is known, the calls in the others may unfold
   further, so all are gone through again. None stands for a contradiction. *)
From Coq Require Import List Bool Arith.
From Eacheck Require Import Typelikes Calculus Statements Solver Checker.
From Eacheck Require Import Datums Terms Unifier Shapes Joining Worlds Evaluation.
Import ListNotations.

Fixpoint one_by_one {A State} (one : A -> State -> option State) (xs : list A) (state : State) :=
  match xs with [] => Some state | x :: xs => bind (one x state) (one_by_one one xs) end.

Section Branches.
Variable W : world.
Local Notation effects := (its_algebra W).
Local Notation programs := (its_language W).

Definition open_conjuncts (known : solution) (asked : test) : list test :=
  filter (fun part => match solved_answer effects known part with Some true => false | _ =>
    true end)
    (conjuncts asked).

Definition noting (is_so : bool) (asked : test) (known : solution) : option solution :=
  let deny part :=
    match solved_answer effects known part with
    | None => supposing effects false part known
    | Some _ => Some known
    end in
  match is_so, open_conjuncts known asked with
  | true, open => one_by_one (supposing effects true) open known
  | false, [] => None
  | false, [part] => deny part
  | false, _ => deny asked
  end.

Definition is_partial_call (t : term) : bool :=
  match t with Call (Concat | Rest_In _) _ => true | _ => false end.

(* What the unifier can learn from an assertion. *)
Definition lesson (said : assertion) : option (bool * test) :=
  match said with
  | Tested is_so (Is k t) =>
      if negb is_so && same_kind k Eff && is_partial_call t
      then Some (true, Fits t (Exactly undefined_term)) else None
  | Tested is_so asked => Some (is_so, asked)
  | Alike is_so t u =>
      if is_so && (same_term t undefined_term || same_term u undefined_term)
      then Some (true, Fits t (Exactly u)) else None
  end.

(* Whether an assertion holds, if that is plain. *)
Definition verdict_on (here : branch) (said : assertion) : option bool :=
  match said with
  | Tested is_so asked => option_map (eqb is_so) (at_sight W here asked)
  | Alike is_so t u => if same_term t u then Some is_so else None
  end.

Definition learning (said : assertion) (here : branch) : option branch :=
  option_map (fun known =>
    {| case_of := known; assumed := assumed here; on_record := on_record here;
       members_of := match said with
                     | Tested true (Is k t) =>
                         enrol effects programs nesting (members_of here) (k, t)
                     | _ => members_of here
                     end |})
    match lesson said with
    | Some (is_so, asked) => noting is_so asked (case_of here)
    | None => Some (case_of here)
    end.

Definition is_as_wise (old new : branch) : bool :=
  let size here := length (bindings (case_of here)) + length (remarks (case_of here)) in
  (size old =? size new) && (length (members_of old) =? length (members_of new)).

Definition heed (said : assertion) (here : branch) : option branch :=
  match verdict_on here said with
  | Some true => Some here
  | Some false => None
  | None => learning said here
  end.

Definition recording (place : nat) (said : assertion) (here : branch) : branch :=
  {| case_of := case_of here; members_of := members_of here; assumed := assumed here;
     on_record := firstn place (on_record here) ++ said :: skipn (S place) (on_record here) |}.

(* Goes round the assertions from [place] on, until none tells anything new. *)
Fixpoint going_round (fuel unseen place : nat) (here : branch) : option branch :=
  match fuel, unseen, nth_error (assumed here) place with
  | S fuel, S unseen, Some said =>
      let (said, count) := (map_assertion (evaluated W here) said, length (assumed here)) in
      bind (heed said here) (fun new =>
        going_round fuel (if is_as_wise here new then unseen else count)
          (if S place =? count then 0 else S place) (recording place said new))
  | _, _, _ => Some here
  end.

Definition unless_denied (here : branch) : option branch :=
  let is_denied said :=
    match said with
    | Tested false _ | Alike false _ _ => is_on_record here (opposite said)
    | _ => false
    end in
  if some is_denied (on_record here) then None else Some here.

(* The part of a branch in which these hold, the newest first. *)
Definition narrowed (more : list assertion) (here : branch) : option branch :=
  let new := {| case_of := case_of here; members_of := members_of here;
                assumed := more ++ assumed here; on_record := more ++ on_record here |} in
  bind (going_round (32 * length (assumed new)) (length more) 0 new) unless_denied.

Definition branch_of (all : list assertion) : option branch :=
  narrowed (rev all) (Build_branch (Build_solution [] []) [] [] []).

(** Soundness. *)

Hypothesis proper : is_proper_world W.
Variables (sigma : substitution) (goal : Prop) (env : unknown -> datum).
Local Notation val := (value (interpret W sigma) env).
Local Notation is_passed := (is_passed effects programs val).
Local Notation holds := (holds effects programs goal val).
Local Notation is_true_branch here := (is_true_branch W here sigma goal env).
Local Notation is_solution := (is_solution effects programs val).
Local Notation leads_on := (leads_on effects programs val).

Definition is_true_result (result : option branch) : Prop :=
  match result with Some here => is_true_branch here | None => goal end.

Lemma bind_is_true result next : is_true_result result ->
  (forall here, is_true_branch here -> is_true_result (next here)) ->
    is_true_result (bind result next).
Proof. destruct result; cbn; auto. Qed.

Lemma supposed is_so asked known :
  is_passed asked = is_so -> is_solution known -> leads_on (supposing effects is_so asked known).
Proof. intros <-. apply supposing_sound; [apply is_transitive_sound, proper | easy ..]. Qed.

Lemma open_conjuncts_exact known asked :
  is_solution known -> forallb is_passed (open_conjuncts known asked) = is_passed asked.
Proof.
  intros sound. rewrite <- conjuncts_exact. unfold open_conjuncts.
  induction (conjuncts asked) as [| part parts rest]; [reflexivity |]. cbn [filter forallb].
  destruct (solved_answer _ _ _) as [[] |] eqn:found; cbn [forallb]; rewrite rest; trivial.
  now rewrite (solved_sound _ proper _ _ _ _ _ sound found).
Qed.

Lemma noting_sound asked known :
  is_solution known -> leads_on (noting (is_passed asked) asked known).
Proof.
  intros sound. pose proof (open_conjuncts_exact _ asked sound) as open. unfold noting.
  destruct (is_passed asked) eqn:truth.
  - revert open. generalize (open_conjuncts known asked). intros parts. revert known sound.
    induction parts as [| part parts rest]; intros known sound; [now exists known |].
    intros [first later]%andb_prop. cbn. destruct (supposed _ _ _ first sound) as (more & -> & ?).
    now apply rest.
  - destruct (open_conjuncts known asked) as [| part []];
      [easy | cbn in open; rewrite andb_true_r in open |];
      (destruct (solved_answer _ _ _); [now exists known | now apply supposed]).
Qed.

Lemma partial_call_sound t :
  is_partial_call t = true -> is_passed (Is Eff t) = false -> val t = undefined.
Proof.
  assert (either :
    forall d, test_is_a effects programs Eff (if_effect effects programs d) = false ->
    if_effect effects programs d = undefined).
  { intros d. unfold if_effect. destruct (test_is_a _ _ _ d) eqn:member; congruence. }
  destruct t as [| | [] arguments]; try easy; intros _; cbn -[joined world_join].
  - destruct (map val arguments) as [| u [| v []]]; trivial. unfold world_join.
    rewrite joined_unfolds by apply proper. unfold join_once. destruct (_ && _); auto.
  - destruct (map val arguments) as [| [] given]; trivial. apply either.
Qed.

Lemma lesson_sound said is_so asked :
  holds said -> lesson said = Some (is_so, asked) -> is_passed asked = is_so.
Proof.
  destruct said as [truth [k t | |] | truth t u]; cbn [lesson]; intros holding;
    try (now intros [= <- <-]); destruct (_ && _) eqn:applies; intros [= <- <-]; apply passed_same.
  - rewrite !andb_true_iff, negb_true_iff, same_kind_exact in applies.
    destruct applies as [[-> ->] call]. now apply partial_call_sound.
  - apply andb_prop in applies as [-> [->%same_term_sound | ->%same_term_sound]%orb_prop];
      [| symmetry; apply alike_symmetric in holding]; exact (alike_undefined _ _ _ holding).
Qed.

Lemma learning_sound said here :
  holds said -> is_true_branch here -> is_true_result (learning said here).
Proof.
  intros holding sound. unfold learning.
  match goal with |- is_true_result (option_map _ ?known) =>
    assert (leads_on known) as (more & -> & still) end.
  { destruct (lesson said) as [[is_so asked] |] eqn:learnt;
      [| eexists; split; [easy | apply sound]].
    rewrite <- (lesson_sound _ _ _ holding learnt). apply noting_sound, sound. }
  split; trivial; try apply sound. cbn [members_of]. destruct said as [[] [] |]; try apply sound.
  apply enrol_sound; [apply sound |]. now apply test_is_a_exact; [apply proper |].
Qed.

Lemma heed_sound said here : holds said -> is_true_branch here -> is_true_result (heed said here).
Proof.
  intros holding sound. unfold heed.
  destruct (verdict_on here said) as [[] |] eqn:plain; auto using learning_sound.
  apply (not_both _ _ _ _ _ holding). destruct said as [is_so asked | is_so t u]; cbn in plain.
  - destruct (at_sight _ _ _) as [found |] eqn:seen; [| easy].
    apply (at_sight_sound _ _ proper _ _ _ sound) in seen. now destruct is_so, found.
  - destruct (same_term t u) eqn:same; [injection plain as -> | easy].
    apply same_term_sound in same as <-. now left.
Qed.

Lemma recording_sound place said here :
  holds said -> is_true_branch here -> is_true_branch (recording place said here).
Proof.
  intros holding [? ? ? records]. split; trivial. apply Forall_app. split.
  - now rewrite <- (firstn_skipn place), Forall_app in records.
  - rewrite <- (firstn_skipn (S place)), Forall_app in records. now constructor.
Qed.

Lemma going_round_sound fuel : forall unseen place here,
  is_true_branch here -> is_true_result (going_round fuel unseen place here).
Proof.
  induction fuel as [| fuel later]; intros [| unseen] place here sound; trivial. cbn [going_round].
  destruct (nth_error _ place) as [said |] eqn:found; [| assumption].
  apply nth_error_In, (proj1 (Forall_forall _ _) (true_assumptions _ _ _ _ _ sound)) in found.
  rewrite <- (holds_map _ _ _ _ _ _ (evaluated_value _ _ proper _ _ _ sound)) in found.
  apply bind_is_true; auto using heed_sound, recording_sound.
Qed.

Lemma unless_denied_sound here : is_true_branch here -> is_true_result (unless_denied here).
Proof.
  intros sound. unfold unless_denied. destruct (some _ _) eqn:clash; [| assumption].
  apply some_exact in clash as (said & member & denied).
  apply (proj1 (Forall_forall _ _) (true_records _ _ _ _ _ sound)) in member.
  apply (not_both _ _ _ _ _ member), (on_record_sound _ _ _ _ _ sound).
  now destruct said as [[] | []].
Qed.

Lemma narrowed_sound more here :
  Forall holds more -> is_true_branch here -> is_true_result (narrowed more here).
Proof.
  intros holding [? ? ? ?]. apply bind_is_true; [| exact unless_denied_sound].
  apply going_round_sound. split; trivial; now apply Forall_app.
Qed.

Lemma branch_of_sound all : Forall holds all -> is_true_result (branch_of all).
Proof. intros holding. apply narrowed_sound; [now apply Forall_rev | repeat constructor]. Qed.
End Branches.
