(* What is in the language stays there, under the rules and under substitution. *)
From Coq Require Import List Bool Arith.
From Eacheck Require Import Settings Typelikes Calculus Statements Nests Substitution.
Import ListNotations.

Section Kinding.
Variables (effects : algebra) (programs : language).
Local Notation kinded := (kinded effects programs).
Local Notation in_language := (in_language effects programs).
Local Notation belongs := (belongs effects programs).

Lemma parts_in_language h Ss : in_language (Apply h Ss) -> Forall in_language Ss.
Proof. now inversion 1. Qed.

Lemma head_takes h Ss : in_language (Apply h Ss) -> takes effects programs h Ss.
Proof. now inversion 1. Qed.

Lemma variable_in_language k index : in_language (Var k index) -> In k (polymorphic programs).
Proof. now inversion 1. Qed.

Lemma label_cases L : kind_of L = Lab ->
  (exists index, L = Var Lab index) \/ exists l Ss, L = named l Ss.
Proof. destruct L as [k index | [] Ss |]; try easy; [cbn; intros -> |]; eauto. Qed.

Lemma kinded_belongs Delta T k :
  kinded Delta T k -> incl Delta (polymorphic programs) -> belongs k T.
Proof.
  assert (all : forall (P : Prop) Ss Ks, Forall2 (fun T k => P -> belongs k T) Ss Ks -> P ->
    Forall in_language Ss /\ map kind_of Ss = Ks).
  { intros P Ss Ks each true. induction each as [| ? ? ? ? [? <-] _ [? <-]]; auto. }
  induction 1 as [? ? ? found | ? ? ? ? ? _ each | ? ? ? ? ? _ each | ? ? ? _ each |
                 | ? ? ? ? _ from _ effect _ to | ? ? ? ? ? _ effect _ body]
    using kinded_induction; intros included; (split; [| reflexivity]).
  - apply Has_Var, included, (nth_error_In _ _ found).
  - destruct (all _ _ _ each included). now constructor.
  - destruct (all _ _ _ each included) as [? <-]. now constructor.
  - destruct (all _ _ _ each included). now constructor.
  - now constructor.
  - destruct from, effect, to; trivial. constructor; [cbn; congruence | auto].
  - destruct effect, body; auto using incl_cons. now constructor.
Qed.

Lemma concat_belongs a b c :
  concat effects programs (a, b, c) -> belongs Eff a /\ belongs Eff b /\ belongs Eff c.
Proof. inversion 1 as [? ? ? ? ? _ _ _ all]. rewrite Forall_forall in all. cbn in all. auto 8. Qed.

Lemma belongs_around F before a after :
  nth_error (nth F (constructors effects) []) (length before) = Some Eff ->
  belongs Eff (Apply (Constructor F) (before ++ a :: after)) ->
  belongs Eff a /\
  forall b, belongs Eff b -> belongs Eff (Apply (Constructor F) (before ++ b :: after)).
Proof.
  intros place [whole _]. pose proof (head_takes _ _ whole) as shape. cbn in shape.
  apply parts_in_language, Forall_app in whole as [earlier later].
  inversion_clear later as [| ? ? here rest].
  rewrite (nth_error_nth _ _ _ shape), map_app, nth_error_app2, map_length, Nat.sub_diag in place
    by now rewrite map_length.
  injection place as kind. split; [now split|]. intros b [member same].
  split; [constructor | reflexivity]; [| apply Forall_app; auto].
  cbn. rewrite shape, !map_app. cbn. congruence.
Qed.

Lemma equiv_belongs a b : equiv effects programs a b -> belongs Eff a <-> belongs Eff b.
Proof.
  induction 1 as [| | | | F before a b after _ inner place]; try tauto.
  split; intros [part around]%belongs_around; trivial; now apply around, inner.
Qed.

(** Substitution. *)

Local Notation is_substitution := (@is_substitution effects programs).

Lemma identity_is_substitution : is_substitution Var.
Proof. intros k index abstracted. split; now constructor. Qed.

(* An instance of a label of the language is one too. A closed scope may break this: if it lists
   only [Get Int], it has [Get a] but not [Get Bool]. *)
Definition labels_survive : Prop :=
  forall l Ss sigma, in_language (named l Ss) ->
    map kind_of (map (subst sigma) Ss) = map kind_of Ss ->
    has_label programs l (map (subst sigma) Ss).

Hypothesis survive : labels_survive.

(* For a class of substitutions that can go under a binder. It serves renamings, and then all. *)
Lemma belongs_subst_among (class : substitution -> Prop) :
  (forall sigma, class sigma -> is_substitution sigma /\ class (under 1 sigma)) ->
  forall T sigma, class sigma -> in_language T -> belongs (kind_of T) (subst sigma T).
Proof.
  intros closed T.
  induction T as [k index | h Ss each | k e A on_effect on_body] using typelike_induction;
    intros sigma member whole; destruct (closed _ member) as [keeps inside]; cbn [subst].
  - now apply keeps, (variable_in_language k index).
  - assert (Forall in_language (map (subst sigma) Ss) /\
            map kind_of (map (subst sigma) Ss) = map kind_of Ss) as [parts kinds].
    { apply parts_in_language in whole. rewrite Forall_forall in each, whole.
      rewrite Forall_map, Forall_forall, map_map.
      split; [| apply map_ext_in]; intros T part; apply each; auto. }
    split; [constructor; [| assumption] | now destruct h]. pose proof (head_takes _ _ whole) as fit.
    destruct h; cbn in *; rewrite ?kinds, ?map_map; auto. now destruct fit as [-> ?].
  - inversion_clear whole. destruct (on_effect _ inside), (on_body _ inside); trivial.
    split; constructor; congruence.
Qed.

Lemma belongs_subst sigma k T : is_substitution sigma -> belongs k T -> belongs k (subst sigma T).
Proof.
  intros keeps [member <-]. revert T sigma keeps member. apply belongs_subst_among.
  intros sigma keeps. split; [assumption|].
  intros k' [|index] abstracted; [now apply identity_is_substitution|]. rewrite under_one.
  destruct (keeps k' index abstracted) as [member kind]. rewrite <- kind at 1.
  unfold shift. rewrite rename_as_subst.
  apply (belongs_subst_among (fun tau => forall k index, exists other, tau k index = Var k other));
    [clear | eauto | assumption].
  intros tau renames. split.
  - intros k index. destruct (renames k index) as [other ->]. apply identity_is_substitution.
  - intros k [|index]; [now exists 0|]. rewrite under_one.
    destruct (renames k index) as [other ->]. now exists (S other).
Qed.

(* What gives values to the variables of Delta is a substitution, if it leaves the others alone. *)
Lemma substitution_of_values Delta (sigma : substitution) :
  (forall index k, nth_error Delta index = Some k -> belongs k (sigma k index)) ->
  exists theta, is_substitution theta /\
    forall T k, kinded Delta T k -> subst sigma T = subst theta T.
Proof.
  intros values.
  exists (fun k index => match nth_error Delta index with
                         | Some k' => if kind_eq_dec k' k then sigma k index else Var k index
                         | None => Var k index end).
  split.
  - intros k index variable%(identity_is_substitution k index).
    destruct (nth_error Delta index) as [k' |] eqn:found; [| assumption].
    destruct (kind_eq_dec k' k) as [-> |]; auto.
  - intros T k well_kinded. apply (subst_kinded_ext _ _ _ _ _ _ _ well_kinded).
    intros index k' ->. now destruct (kind_eq_dec k' k').
Qed.

Lemma comes_up_belongs k T : comes_up effects programs k T -> belongs k T.
Proof.
  induction 1 as [Delta T k sigma well_kinded included _ values].
  destruct (substitution_of_values _ _ values) as (theta & keeps & same).
  rewrite (same _ _ well_kinded). eauto using belongs_subst, kinded_belongs.
Qed.

End Kinding.
