(* A nest that goes wrong is a stuck program, if closed facts type it. *)
From Coq Require Import List Bool Arith.
From Eacheck Require Import Settings Typelikes Calculus Nests Substitution Stepper TypingSteps.
From Eacheck Require Import Probes.
Import ListNotations.

Section WrongNests.
Variables (effects : algebra) (programs : language) (s : setting).

(* One program gives each name one shape, and a sublabel that of its parent. *)
Variable shape_of : nat -> list kind.
Hypothesis shapes_agree :
  forall l m, is_below (sublabels effects) l m = true -> shape_of l = shape_of m.

Inductive declarable : typelike -> Prop :=
| Declarable l Ss : has_label programs l Ss ->
    Forall2 (kinded effects programs []) Ss (shape_of l) -> declarable (named l Ss).

(* [allows], by facts without variables. *)
Inductive plainly_allows : list frame -> typelike -> Prop :=
| Plainly_Empty : plainly_allows [] (empty effects)
| Plainly_Sub nest a b : plainly_allows nest b -> subeffect effects programs [] a b ->
    plainly_allows nest a
| Plainly_Handling nest M outer inner : plainly_allows nest outer -> declarable M ->
    joins effects programs [] (single effects M) outer inner ->
    plainly_allows (Handler M :: nest) inner
| Plainly_Lift nest M outer inner : has_lifts s = true -> plainly_allows nest outer ->
    kinded effects programs [] M Lab -> joins effects programs [] (single effects M) inner outer ->
    plainly_allows (Skipper M :: nest) inner.

(** The program. Each label has one operation. It sends a value of the label's argument at [place],
    if that is a type, and each handler takes the value apart along [path]. *)

Section Program.
Variables (place : nat) (path : list nat).

Definition sent_type (Ks : list kind) : typelike :=
  match nth_error Ks place with Some Typ => Var Typ place | _ => unit_type end.

Definition sending : effect_context := fun l =>
  let send := {| binders := []; payload := sent_type (shape_of l); reply := unit_type |} in
  Some {| parameters := shape_of l; operations := [send] |}.

Definition sent_by (L : typelike) : typelike :=
  match L with named l Ss => subst (putting Ss) (sent_type (shape_of l)) | _ => unit_type end.

Definition probing (M : typelike) : handler :=
  Clause [] 1 2 (probe path (sent_by M) (Name 1)) (Return 1 (Name 1)).

Fixpoint nested (nest : list frame) (e : expr) : expr :=
  match nest with
  | [] => e
  | Handler M :: outer => nested outer (Handle Deep M e (probing M))
  | Skipper M :: outer => nested outer (Lifted M e)
  end.

Local Notation closed e effect := (typed effects programs s sending [] [] e unit_type effect).

Lemma sending_is_proper : proper effects programs sending.
Proof.
  assert (unit : forall Ks, kinded effects programs Ks unit_type Typ) by now repeat constructor.
  split.
  - intros l Ks ops send [= <- <-] [<- | []]. repeat split; [easy | | apply unit].
    cbn. unfold sent_type. destruct (nth_error _ place) as [[] |] eqn:found; auto using K_Var.
  - intros l m child parent alike%shapes_agree [= <-] [= <-]. now rewrite alike.
Qed.

Lemma argument_at Ss Ks : Forall2 (kinded effects programs []) Ss Ks ->
  match nth_error Ss place, nth_error Ks place with
  | Some T, Some k => kinded effects programs [] T k
  | None, None => True
  | _, _ => False
  end.
Proof.
  intros all. generalize place. induction all as [| ? ? ? ? ? ? IH]; intros [|]; cbn; auto.
  apply IH.
Qed.

Lemma sent_by_kinded L : declarable L -> kinded effects programs [] (sent_by L) Typ.
Proof.
  intros [l Ss _ kind%argument_at]. cbn. unfold sent_type.
  destruct (nth_error (shape_of l) place) as [[] |]; try now repeat constructor.
  destruct (nth_error Ss place) eqn:found; [| easy]. cbn. unfold putting.
  now rewrite (nth_error_nth _ _ _ found).
Qed.

Lemma sent_by_argument L A : declarable L -> nth_error (arguments_of L) place = Some A ->
  kind_of A = Typ -> sent_by L = A.
Proof.
  intros [l Ss _ kind%argument_at] found is_type. cbn in *. unfold sent_type. rewrite found in kind.
  destruct (nth_error (shape_of l) place) as [k |]; [| easy].
  apply kinded_kind_of in kind. replace k with Typ by congruence. now apply nth_error_nth.
Qed.

Lemma nested_typed nest effect : plainly_allows nest effect ->
  forall e, closed e effect -> closed (nested nest e) (empty effects).
Proof.
  induction 1 as [| nest a b _ IH within | nest M outer inner _ IH [l Ss label kinds] joined
    | nest M outer inner lifts _ IH kind joined]; intros e typing; [exact typing | apply IH ..].
  - eapply T_Sub; [exact typing | apply ST_Comp; [apply ST_Refl | exact within]].
  - eapply T_Handling; [now exists (shape_of l) | exact typing | | exact joined].
    apply handles_one_operation; [now apply typed_from_pure, T_Var | now apply probe_typed].
  - eapply T_Lift; eassumption.
Qed.

Lemma nested_jams nest : forall e, jams effects s e -> jams effects s (nested nest e).
Proof.
  induction nest as [| [M | M] outer IH]; intros e jammed; [exact jammed | apply IH ..].
  - now apply (jams_inside _ _ (InHandle Deep M Hole (probing M))).
  - now apply (jams_inside _ _ (InLift M Hole)).
Qed.

Definition call_of (L : typelike) : expr := App (Op 0 L []) (sample (sent_by L)).

Lemma caught_jams L M E : skipped effects s L E = Some 0 -> is_caught effects s L M = true ->
  clash path (sent_by L) (sent_by M) ->
  jams effects s (Handle Deep M (plug E (call_of L)) (probing M)).
Proof.
  intros count caught differ. eapply Jams_Later.
  - cbn [activity_of]. unfold call_of.
    rewrite plugged_is_no_value, (activity_of_call _ _ _ _ _ _ _ 0) by auto using sample_is_value.
    unfold handled, is_met. rewrite count, caught. reflexivity.
  - cbn [put_all fold_left fst snd]. rewrite probe_has_no_types, !put_probe. now apply probe_jams.
Qed.

Lemma nested_call_is_stuck L nest : forall E n, skipped effects s L E = Some n ->
  (forall M, nth_error (in_force effects s L nest) n = Some M ->
     clash path (sent_by L) (sent_by M)) ->
  exists fuel,
    is_stuck effects s (snd (run_for effects s fuel (nested nest (plug E (call_of L))))) = true.
Proof.
  induction nest as [| [M | M] outer IH]; cbn [in_force nested]; intros E n count wrong.
  - exists 0. unfold is_stuck, call_of. cbn [run_for snd].
    now rewrite (activity_of_call _ _ _ _ _ _ _ n), plugged_is_no_value
      by auto using sample_is_value.
  - specialize (IH (InHandle Deep M E (probing M))). cbn [skipped] in IH. rewrite count in IH.
    destruct (is_caught effects s L M) eqn:caught; [| now apply (IH n)].
    destruct n as [| n]; [| now apply (IH n)].
    apply jams_is_stuck, nested_jams, caught_jams; auto.
  - specialize (IH (InLift M E)). cbn [skipped] in IH. rewrite count in IH.
    destruct (is_caught effects s L M); [| now apply (IH n)].
    apply (IH (S n) eq_refl). now destruct (in_force effects s L outer).
Qed.

Lemma wrong_nest_is_unsafe nest L : declarable L -> plainly_allows nest (single effects L) ->
  (forall M, nth_error (in_force effects s L nest) 0 = Some M ->
     clash path (sent_by L) (sent_by M)) ->
  ~ safe effects programs s.
Proof.
  intros known allowed [fuel stuck]%(nested_call_is_stuck L nest Hole 0 eq_refl).
  refine (stuck_is_unsafe _ _ _ _ _ _ fuel sending_is_proper (nested_typed _ _ allowed _ _) stuck).
  apply T_App with (sent_by L); auto using sample_is_value, sample_typed, sent_by_kinded.
  destruct known as [l Ss label kinds].
  eapply typed_operation; [now exists (shape_of l) | reflexivity ..].
Qed.

End Program.

Lemma in_force_is_declarable nest effect L : plainly_allows nest effect ->
  Forall declarable (in_force effects s L nest).
Proof.
  induction 1 as [| | | ? ? ? ? _ _ IH]; cbn; auto; destruct is_caught; auto.
  destruct IH; cbn; auto.
Qed.

Proposition unhandled_call_is_unsafe nest L :
  declarable L -> plainly_allows nest (single effects L) ->
  in_force effects s L nest = [] -> ~ safe effects programs s.
Proof.
  intros known allowed none. apply (wrong_nest_is_unsafe 0 [] nest L); auto. now rewrite none.
Qed.

(* Only under erasure does a call meet a handler for other arguments. *)
Proposition confused_call_is_unsafe nest L M others place path A B :
  declarable L -> plainly_allows nest (single effects L) ->
  in_force effects s L nest = M :: others ->
  nth_error (arguments_of L) place = Some A -> nth_error (arguments_of M) place = Some B ->
  clash path A B -> ~ safe effects programs s.
Proof.
  intros known allowed met ours theirs differ. apply (wrong_nest_is_unsafe place path nest L); auto.
  apply (in_force_is_declarable _ _ L) in allowed. rewrite met in *. intros ? [= <-].
  assert (kind_of A = Typ /\ kind_of B = Typ) as [is_type is_type']
    by now destruct path, A as [| [] |], B as [| [] |].
  rewrite (sent_by_argument place L A), (sent_by_argument place M B); auto. now inversion allowed.
Qed.

End WrongNests.
