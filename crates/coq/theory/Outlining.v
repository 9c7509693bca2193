(* How to prove that an outline says just what an algebra's rules and cases say. *)
From Coq Require Import List Bool Arith Lia.
From Eacheck Require Import Typelikes Calculus Kinding Templates Datums Terms Schemas Worlds.
Import ListNotations.

(* The number of constructors under the root of an effect, perhaps with all that its labels hold. *)
Fixpoint under_root (effects : algebra) (with_labels : bool) (T : typelike) : nat :=
  match T with
  | Apply h Ss =>
      let sizes := map (fun U => S (under_root effects with_labels U)) Ss in
      list_sum match with_labels, h with
               | true, _ => sizes
               | false, Constructor F => effects_among (nth F (constructors effects) []) sizes
               | false, _ => []
               end
  | _ => 0
  end.

Ltac take_apart :=
  repeat match goal with
  | all : Forall _ (_ :: _) |- _ => apply Forall_cons_iff in all as [? all]
  | whole : in_language _ _ (Apply _ _) |- _ => apply parts_in_language in whole
  end.

Ltac guard_from_proviso :=
  first [ assumption | apply not_true_is_false; assumption
        | match goal with kinded : belongs _ _ _ _ |- _ => exact (proj2 kinded) end ].

Ltac by_its_constructor met :=
  unfold are_met in met; simpl provisos in met; take_apart; cbn [fst snd asks] in *;
  cbn; once (constructor; guard_from_proviso).

Ltac each_rule_is_one :=
  repeat apply Forall_cons; [.. | apply Forall_nil];
  let met := fresh "met" in intros ? met; by_its_constructor met.

Ltac each_case_is_one :=
  let number := fresh "number" in let found := fresh "found" in let met := fresh "met" in
  intros number ? ? found ? ? met;
  repeat (destruct number as [| number]; [injection found as <- <-; by_its_constructor met |]);
  destruct number; discriminate found.

Ltac provisos_from_guards :=
  split; [reflexivity | split; [reflexivity |]]; repeat apply Forall_cons; [.. | apply Forall_nil];
  cbn [fst snd asks];
  first [assumption | apply not_true_iff_false; assumption | take_apart; split; assumption].

(* A constructor of the rules is the schema of this number, with this binding of its variables. *)
Ltac is_rule_schema number b :=
  intro; exists number; eexists; exists b; split; [reflexivity | provisos_from_guards].

Ltac is_case_schema b :=
  intro; do 2 eexists; exists b; split; [reflexivity | split; [provisos_from_guards |]];
  intros ? ?; take_apart; cbn;
  repeat match goal with call : _ _ _ = ?result |- _ => rewrite call; clear call end; now split.

Ltac each_call_shrinks :=
  destruct 1; (repeat apply Forall_cons; [.. | apply Forall_nil]); unfold is_less; cbn; lia.

(* Runs a checker only once, when the proof is closed. *)
Ltac by_computation := vm_cast_no_check (eq_refl true).
