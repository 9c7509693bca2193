(* How to prove a ⊙ b ~ c for particular effects: evaluate the concatenation, and then follow a
   derivation, one rule at a time. *)
From Coq Require Import List Bool Arith Lia.
From Eacheck Require Import Settings Typelikes Calculus Nests Stepper KindCheck Membership.
Import ListNotations.

Definition test_sublabel (order : list (nat * nat)) (L M : typelike) : bool :=
  test_equal typelike_eq_dec L M ||
  match L, M with
  | named l _, named m _ => is_below order l m && same_arguments L M
  | _, _ => false
  end.

Lemma test_sublabel_exact order L M : sublabel order L M <-> test_sublabel order L M = true.
Proof.
  unfold test_sublabel, test_equal, sublabel.
  destruct (typelike_eq_dec L M) as [same | different]; [tauto |]. split.
  - intros [same | (l & m & Ss & -> & -> & below)]; [easy |]. rewrite below.
    now apply same_arguments_exact.
  - destruct L as [| [l | | | |] Ss |], M as [| [m | | | |] Ts |]; try discriminate.
    intros [below alike%same_arguments_exact]%andb_prop. cbn in alike. subst.
    right. now exists l, m, Ts.
Qed.

Section Facts.
Variables (effects : algebra) (programs : language).
Local Notation equiv := (equiv effects programs).
Local Notation concat := (concat effects programs).
Local Notation test_kinds := (test_kinds effects programs).

Definition are_effects : list typelike -> bool := forallb (test_belongs effects programs Eff).

Lemma are_effects_sound all : are_effects all = true -> Forall (belongs effects programs Eff) all.
Proof.
  unfold are_effects. rewrite forallb_forall, Forall_forall. auto using test_belongs_sound.
Qed.

(* The part of an effect that a path of places among arguments leads to, and the effect with
   [new] in its stead. *)
Fixpoint exchange (path : list nat) (new a : typelike) : option (typelike * typelike) :=
  match path, a with
  | [], _ => Some (a, new)
  | place :: deeper, Apply (Constructor F) Ss =>
      match nth_error (nth F (constructors effects) []) place, nth_error Ss place with
      | Some Eff, Some part =>
          let around b := Apply (Constructor F) (firstn place Ss ++ b :: skipn (S place) Ss) in
          option_map (fun '(old, b) => (old, around b)) (exchange deeper new part)
      | _, _ => None
      end
  | _, _ => None
  end.

Lemma around_place {X} (all : list X) place x : nth_error all place = Some x ->
  all = firstn place all ++ x :: skipn (S place) all /\ length (firstn place all) = place.
Proof.
  revert all. induction place as [| place IH]; intros [| first later]; try discriminate.
  - now intros [= ->].
  - intros [split count]%IH. split; cbn; f_equal; assumption.
Qed.

Lemma exchange_equiv path new old : equiv old new ->
  forall a b, exchange path new a = Some (old, b) -> equiv a b.
Proof.
  intros inner. induction path as [| place deeper IH]; intros a b; cbn [exchange].
  - now intros [= -> <-].
  - destruct a as [| [| F | | |] Ss |]; try discriminate.
    destruct (nth_error (nth F _ _) place) as [[] |] eqn:is_effect; try discriminate.
    destruct (nth_error Ss place) as [part |] eqn:found; [| discriminate].
    destruct (exchange deeper new part) as [[old' part'] |] eqn:inside; [| discriminate].
    intros [= -> <-]. apply around_place in found as [split count]. rewrite split at 1.
    apply By_Congruence; [now apply IH | now rewrite count].
Qed.

Lemma equiv_by_step path new old a b c : exchange path new a = Some (old, b) ->
  are_effects [old; new] = true ->
  rule effects old new \/ rule effects new old -> equiv b c -> equiv a c.
Proof.
  intros exchanged both%are_effects_sound related. rewrite Forall_forall in both.
  apply By_Transitivity. revert exchanged. apply exchange_equiv.
  destruct related; [| apply By_Symmetry]; apply By_Rule; auto with datatypes.
Qed.

Lemma concat_by_case number inner a b c : case effects number inner (a, b, c) ->
  (forall earlier inner' c', case effects earlier inner' (a, b, c') -> number <= earlier) ->
  Forall concat inner -> are_effects [a; b; c] = true -> concat (a, b, c).
Proof.
  intros matches first calls kinds%are_effects_sound. apply (By_Case _ _ number inner); auto.
  intros earlier inner' c' less later%first. lia.
Qed.

Lemma joins_by_derivation Delta a b whole c : concat (a, b, whole) ->
  test_kinds Delta [a; b; c] [Eff; Eff; Eff] = true -> equiv whole c ->
  joins effects programs Delta a b c.
Proof.
  intros joined kinds%test_kinds_sound derived. split; [| eauto].
  repeat match goal with all : Forall2 _ (_ :: _) _ |- _ => inversion_clear all end. auto.
Qed.

End Facts.

(* Proves an equation whose left side is given. Its right side may be still open. *)
Ltac by_evaluation := cbv; reflexivity.

Ltac guard_holds :=
  lazymatch goal with
  | |- sublabel _ _ _ => apply test_sublabel_exact; by_evaluation
  | |- ~ sublabel _ _ _ => rewrite test_sublabel_exact; cbv; discriminate
  | |- _ <> _ => cbv; discriminate
  | |- _ => by_evaluation
  end.

Ltac guard_fails :=
  match goal with
  | guard : sublabel _ _ _ |- _ => apply test_sublabel_exact in guard; discriminate guard
  | guard : _ = _ |- _ => cbv in guard; discriminate guard
  | guard : ~ _ |- _ => exfalso; apply guard; guard_holds
  end.

Ltac no_earlier_case :=
  let matched := fresh in
  intros ? ? ? matched;
  first [ apply Nat.le_0_l
        | inversion matched; subst; first [apply Nat.leb_le; reflexivity | guard_fails] ].

(* Finds the result of a call. The inner calls of a case come innermost first. *)
Ltac evaluate_concat :=
  eapply concat_by_case;
  [ once (econstructor; guard_holds) | no_earlier_case
  | repeat (apply Forall_cons; [evaluate_concat |]); apply Forall_nil | by_evaluation ].

(* A tactic cannot take an empty list without its type. *)
Definition at_top : list nat := [].

(* Leaves the derivation. *)
Ltac concatenate := eapply joins_by_derivation; [evaluate_concat | by_evaluation |].

(* One step: a rule, from left to right or back, puts [new] at the end of [path]. *)
Ltac use_rule side name path new :=
  eapply (equiv_by_step _ _ path new);
  [by_evaluation | by_evaluation | side; apply name; guard_holds |].

Ltac forwards := use_rule ltac:(left).
Ltac backwards := use_rule ltac:(right).
