(* An invariant of either kind shows that a setting is safe. *)
From Coq Require Import List Bool Arith.
From Eacheck Require Import Settings Typelikes Calculus Nests Soundness Patterns Templates Labels.
From Eacheck Require Import Valuations Checker Models Stacks Words.
Import ListNotations.

(* The invariant for some called labels, with a table for each constructor. *)
Inductive for_call :=
| By_Model (m : model)
| By_Stack (has : features) (tables : list (query (list piece)))
| Never_Called.

Definition valuation_of (s : setting) (argument : for_call) : option valuation :=
  match argument with
  | By_Model m => Some (model_valuation s m)
  | By_Stack has tables => Some (stack_valuation has s tables)
  | Never_Called => None
  end.

Definition shows_safety effects programs s data (invariant : query for_call) : bool :=
  passes effects programs s data (and_then invariant (fun found => Answer (valuation_of s found))).

Proposition invariant_serves_nests effects programs s data invariant : describes data effects ->
  shows_safety effects programs s data invariant = true -> no_nest_goes_wrong effects programs s.
Proof.
  intros described checked nest L [_ possible]%what_comes_up. specialize (possible eq_refl).
  destruct (proj1 possible) as (l & Ss & ->).
  destruct (some_valuation _ _ _ _ _ checked l Ss possible) as [v chosen].
  assert (exists proper, is_sound s v proper) as [proper sound].
  { unfold valuation_for_call in chosen. rewrite outcome_and_then in chosen.
    destruct (outcome _ _ invariant); [injection chosen as <- .. | easy];
      eauto using model_is_sound, stack_is_sound. }
  apply (nests_serve _ _ _ sound _ _ _ (value_of effects v (named l Ss))).
  - now apply (value_is_proper effects s).
  - eapply value_is_invariant; eassumption.
Qed.

Proposition invariant_suffices {effects programs s data} : describes data effects ->
  forall invariant, shows_safety effects programs s data invariant = true ->
  safe effects programs s.
Proof. eauto using nests_suffice, described_commutes, invariant_serves_nests. Qed.
