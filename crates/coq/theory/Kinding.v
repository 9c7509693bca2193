(* Substitution keeps kinds, so whatever comes up in a running program is closed and well kinded. *)
From Coq Require Import List Bool Arith.
From Eacheck Require Import Settings Typelikes Calculus Nests Substitution.
Import ListNotations.

(* An instance of a label of the language is one too. A closed scope may break this: if it lists
   only [Get Int], it has [Get a] but not [Get Bool]. *)
Definition labels_survive (programs : language) : Prop :=
  forall l Ss sigma, has_label programs l Ss ->
    map kind_of (map (subst sigma) Ss) = map kind_of Ss ->
    has_label programs l (map (subst sigma) Ss).

Lemma open_labels_survive programs : closed_scope programs = None -> labels_survive programs.
Proof.
  intros open l Ss sigma (listed & shaped & _) same. unfold has_label. now rewrite same, open.
Qed.

Section Kinding.
Variables (effects : algebra) (programs : language).
Local Notation kinded := (kinded effects programs).

(* sigma puts a typelike over Delta' for each variable of Delta, of the kind of that variable. *)
Definition well_kinded_substitution Delta (sigma : substitution) Delta' : Prop :=
  forall index k, nth_error Delta index = Some k -> kinded Delta' (sigma k index) k.

Lemma all_kinded_kind_of Delta Ss Ks : Forall2 (kinded Delta) Ss Ks -> map kind_of Ss = Ks.
Proof. induction 1; cbn; f_equal; eauto using kinded_kind_of. Qed.

Hypothesis survive : labels_survive programs.

(* For a class of substitutions that can go under a binder. It serves renamings, and then all. *)
Lemma kinded_subst_among (class : list kind -> substitution -> list kind -> Prop) :
  (forall Delta sigma Delta', class Delta sigma Delta' ->
     well_kinded_substitution Delta sigma Delta' /\
     forall k, class (k :: Delta) (under 1 sigma) (k :: Delta')) ->
  forall Delta T k, kinded Delta T k ->
  forall sigma Delta', class Delta sigma Delta' -> kinded Delta' (subst sigma T) k.
Proof.
  intros closed Delta T k well_kinded.
  induction well_kinded as [| Delta l Ss Ks known all IH | Delta F Ss Ks known _ IH
                           | Delta d As _ IH | | |] using kinded_induction;
    intros sigma Delta' member; destruct (closed _ _ _ member) as [keeps inside]; cbn;
    auto using K_Cons_Constant, K_Fun, K_Poly.
  - assert (after : Forall2 (kinded Delta') (map (subst sigma) Ss) Ks).
    { clear known all. induction IH; constructor; auto. }
    apply K_Cons_Label with Ks; [apply survive|]; trivial.
    now rewrite (all_kinded_kind_of _ _ _ all), (all_kinded_kind_of _ _ _ after).
  - apply K_Cons_Effect with Ks; trivial. clear known. induction IH; constructor; auto.
  - apply K_Cons_Data. rewrite map_map. induction IH; constructor; auto.
Qed.

(* Weakening. *)
Lemma kinded_shift_one Delta T k k' : kinded Delta T k -> kinded (k' :: Delta) (shift 1 T) k.
Proof.
  intros well_kinded. unfold shift. rewrite rename_as_subst.
  apply (kinded_subst_among (fun Delta sigma Delta' => forall index k,
    nth_error Delta index = Some k ->
    exists index', sigma k index = Var k index' /\ nth_error Delta' index' = Some k))
    with (2 := well_kinded); [clear | eauto].
  intros Delta sigma Delta' renames. split.
  - intros index k (? & -> & ?)%renames. now apply K_Var.
  - intros k [|index] k' found; [now exists 0|]. rewrite under_one.
    destruct (renames _ _ found) as (index' & -> & ?). now exists (S index').
Qed.

(* Substitution of Typelikes. *)
Lemma kinded_substituted Delta T k : kinded Delta T k -> forall sigma Delta',
  well_kinded_substitution Delta sigma Delta' -> kinded Delta' (subst sigma T) k.
Proof.
  apply kinded_subst_among. clear Delta k. intros Delta sigma Delta' keeps. split; [assumption|].
  intros k [|index] k' found; [now apply K_Var|]. rewrite under_one.
  now apply kinded_shift_one, keeps.
Qed.

Lemma comes_up_closed k T : comes_up effects programs k T -> kinded [] T k.
Proof. induction 1; eapply kinded_substituted; eassumption. Qed.

(* Further variables do no harm. *)
Lemma kinded_further Delta further T k : kinded Delta T k -> kinded (Delta ++ further) T k.
Proof.
  intros well_kinded. rewrite <- (subst_id T). apply (kinded_substituted _ _ _ well_kinded).
  intros index k' found. apply K_Var. rewrite nth_error_app1; [easy|].
  apply nth_error_Some. congruence.
Qed.

Lemma equiv_further Delta further a b :
  equiv effects programs Delta a b -> equiv effects programs (Delta ++ further) a b.
Proof. induction 1; eauto using equiv, kinded_further. Qed.

End Kinding.
