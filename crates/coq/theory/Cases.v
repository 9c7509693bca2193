(* Proof by cases. A query is followed along both answers to each question. Where it ends in false,
   the case has to be impossible. *)
From Coq Require Import List Bool Arith.
From Eacheck Require Import Typelikes Patterns Solver.
Import ListNotations.

(* One of the options is true, in each case in which the restriction applies. *)
Record restriction := { applies : knowledge -> bool; options : list literal }.

Definition always (options : list literal) := {| applies := fun _ => true; options := options |}.

Section Cases.
Variable order : list (nat * nat).

Definition is_excluded (known : knowledge) (entry : literal) : bool :=
  match assume order known entry with None => true | Some _ => false end.

(* Two names that are ordered are the same, or the order lists them. *)
Definition of_order (known : knowledge) : list restriction :=
  let both pair := Node Of_Arguments [fst pair; snd pair] in
  map (fun pair => always ((Equal (fst pair) (snd pair), true) ::
         map (fun listed => (Equal (both pair) (both listed), true)) (listed_pairs order)))
      (ordered_pairs known).

(* A question that could make some restriction true, which it is not yet. Any choice is sound. *)
Fixpoint open_question (known : knowledge) (all : list restriction) : option question :=
  match all with
  | [] => None
  | first :: others =>
      let is_given entry := is_excluded known (fst entry, negb (snd entry)) in
      match filter (fun entry => negb (is_excluded known entry)) (options first) with
      | (entry :: _) as left =>
          if existsb is_given left then open_question known others else Some (fst entry)
      | [] => open_question known others
      end
  end.

Definition in_both_cases (known : knowledge) (asked : question)
  (check : bool -> knowledge -> bool) :=
  forallb (fun answer =>
    match assume order known (asked, answer) with Some more => check answer more | None => true end)
    [true; false].

Fixpoint is_impossible (fuel : nat) (given : list restriction) (known : knowledge) : bool :=
  let all := given ++ of_order known in
  if existsb (fun one => applies one known && forallb (is_excluded known) (options one)) all
  then true
  else match fuel, open_question known all with
       | S fuel, Some asked => in_both_cases known asked (fun _ => is_impossible fuel given)
       | _, _ => false
       end.

(* The most questions on the way to a contradiction. *)
Definition patience := 40 * 100.

Fixpoint holds_by_cases (given : list restriction) (goal : query bool) (known : knowledge) : bool :=
  match goal with
  | Answer true => true
  | Answer false => is_impossible patience given known
  | Ask asked on => in_both_cases known asked (fun answer => holds_by_cases given (on answer))
  end.

Hypothesis order_is_transitive : forall l m n,
  is_below order l m = true -> is_below order m n = true -> is_below order l n = true.

Variable env : environment.

Definition is_kept (one : restriction) : Prop :=
  forall known, agrees_with order env known -> applies one known = true ->
    Exists (is_true_of order env) (options one).

Lemma in_both_cases_sound known asked check : agrees_with order env known ->
  in_both_cases known asked check = true ->
  exists more, agrees_with order env more /\ check (answer_to order env asked) more = true.
Proof.
  intros agreeing checked. unfold in_both_cases in checked. rewrite forallb_forall in checked.
  specialize (checked (answer_to order env asked)).
  destruct (assume_sound order order_is_transitive env known (asked, answer_to order env asked))
    as (more & assumed & still); [assumption | reflexivity |].
  rewrite assumed in checked. exists more. split; [assumption |].
  apply checked. destruct (answer_to order env asked); cbn; auto.
Qed.

Lemma order_is_kept known : agrees_with order env known -> Forall is_kept (of_order known).
Proof.
  intros agreeing. apply Forall_map, Forall_forall. intros [p q] ordered later _ _.
  apply (ordered_pairs_sound order env) in ordered; [| assumption].
  assert (equal : forall x y, fill env x = fill env y -> is_true_of order env (Equal x y, true)).
  { intros x y same. unfold is_true_of. cbn. rewrite same. apply is_same_refl. }
  apply pattern_below_cases in ordered as [same | (l & m & lower & upper & ordered)].
  { left. now apply equal. }
  apply orb_true_iff in ordered as [<-%Nat.eqb_eq | listed].
  { left. apply equal. cbn. congruence. }
  apply existsb_exists in listed as (pair & member & [<-%Nat.eqb_eq <-%Nat.eqb_eq]%andb_true_iff).
  right. apply Exists_map, Exists_map, Exists_exists. exists pair. split; [assumption |].
  apply equal. cbn. congruence.
Qed.

Lemma possible_case_is_not_impossible given fuel : Forall is_kept given ->
  forall known, agrees_with order env known -> is_impossible fuel given known <> true.
Proof.
  intros kept.
  assert (none_is_false : forall known, agrees_with order env known ->
    existsb (fun one => applies one known && forallb (is_excluded known) (options one))
      (given ++ of_order known) = false).
  { intros known agreeing. apply not_true_is_false.
    intros (one & member & [applying excluded]%andb_true_iff)%existsb_exists.
    assert (all : Forall is_kept (given ++ of_order known))
      by (apply Forall_app; auto using order_is_kept).
    rewrite Forall_forall in all.
    destruct (proj1 (Exists_exists _ _) (all one member known agreeing applying))
      as (entry & option & truth).
    rewrite forallb_forall in excluded. specialize (excluded entry option).
    unfold is_excluded in excluded.
    destruct (assume_sound order order_is_transitive env known entry) as (more & assumed & _);
      try easy.
    now rewrite assumed in excluded. }
  induction fuel as [| fuel deeper]; intros known agreeing; cbn [is_impossible];
    rewrite none_is_false by assumption; [easy |].
  destruct (open_question _ _) as [asked |]; [| easy].
  intros (more & still & impossible)%in_both_cases_sound; [| assumption].
  now apply (deeper more).
Qed.

Proposition by_cases given goal : Forall is_kept given ->
  holds_by_cases given goal no_knowledge = true -> outcome order env goal = true.
Proof.
  intros kept.
  assert (agreeing : agrees_with order env no_knowledge) by (split; [intros ? [] | constructor]).
  revert agreeing. generalize no_knowledge.
  induction goal as [[] | asked on each]; intros known agreeing checked; [reflexivity | |].
  - now apply possible_case_is_not_impossible in checked.
  - apply in_both_cases_sound in checked as (more & still & checked); [| assumption].
    now apply (each _ more).
Qed.
End Cases.
