(* Whether a typelike is in the language can be decided. *)
From Coq Require Import List Bool Arith.
From Eacheck Require Import Settings Typelikes Calculus Nests Substitution Kinding KindCheck.
Import ListNotations.

Lemma test_equal_exact {X} eq_dec (x y : X) : test_equal eq_dec x y = true <-> x = y.
Proof. unfold test_equal. now destruct (eq_dec x y). Qed.

Lemma test_member_exact {X} eq_dec (x : X) all : test_member eq_dec x all = true <-> In x all.
Proof. unfold test_member. now destruct (in_dec eq_dec x all). Qed.

Fixpoint has_no_binder (T : typelike) : bool :=
  match T with Var _ _ => true | Apply _ Ss => forallb has_no_binder Ss | Poly _ _ _ => false end.

Section Matching.
Variable sigma : substitution.
Hypothesis keeps_kinds : forall k index, kind_of (sigma k index) = k.

Lemma standing_for_parts k index h Ss :
  standing_for k index (Apply h Ss) (subst sigma (Apply h Ss)) =
  flat_map (fun T => standing_for k index T (subst sigma T)) Ss.
Proof. cbn. induction Ss as [| T Ss rest]; cbn; now rewrite ?rest. Qed.

Lemma standing_for_is_right k index T U :
  In U (standing_for k index T (subst sigma T)) -> U = sigma k index.
Proof.
  induction T as [k' other | h Ss each |] using typelike_induction; [| | easy].
  - cbn. rewrite keeps_kinds. destruct (Nat.eqb_spec index other) as [<- |]; [| easy].
    unfold test_equal. destruct (kind_eq_dec k' k) as [-> |]; [now intros [] | easy].
  - rewrite standing_for_parts, in_flat_map. rewrite Forall_forall in each.
    intros (T & member & found). eauto.
Qed.

Lemma matcher_is_right T : has_no_binder (subst sigma T) = true ->
  subst (matcher T (subst sigma T)) T = subst sigma T.
Proof.
  enough (general : forall tau,
    (forall k index U, In U (standing_for k index T (subst sigma T)) ->
       tau k index = sigma k index) ->
    has_no_binder (subst sigma T) = true -> subst tau T = subst sigma T).
  { apply general. intros k index U found. unfold matcher.
    pose proof (standing_for_is_right k index T) as right.
    destruct (standing_for _ _ _ _) as [| first others]; [easy |]. cbn.
    rewrite (right first), keeps_kinds by now left. now destruct (kind_eq_dec k k). }
  intros tau. induction T as [k index | h Ss each |] using typelike_induction; [| | easy];
    intros agree plain.
  - apply (agree k index (sigma k index)). cbn.
    rewrite Nat.eqb_refl, (proj2 (test_equal_exact _ _ _) (keeps_kinds k index)). now left.
  - cbn in plain |- *. f_equal. apply map_ext_in. intros T member.
    rewrite Forall_forall in each. rewrite forallb_forall in plain. apply each; auto using in_map.
    intros k index U found. apply (agree k index U). rewrite standing_for_parts, in_flat_map. eauto.
Qed.
End Matching.

Section Membership.
Variables (effects : algebra) (programs : language).
Local Notation in_language := (in_language effects programs).

Fixpoint test_language (T : typelike) : bool :=
  match T with
  | Var k _ => test_member kind_eq_dec k (polymorphic programs)
  | Apply h Ss => test_head effects programs h Ss && forallb test_language Ss
  | Poly k e A =>
      test_member kind_eq_dec k (polymorphic programs) && test_equal kind_eq_dec (kind_of e) Eff &&
      test_equal kind_eq_dec (kind_of A) Typ && test_language e && test_language A
  end.

Definition test_belongs (k : kind) (T : typelike) : bool :=
  test_language T && test_equal kind_eq_dec (kind_of T) k.

Lemma test_head_takes h Ss : test_head effects programs h Ss = true -> takes effects programs h Ss.
Proof.
  destruct h as [l | F | | |]; cbn [test_head takes]; try apply test_equal_sound.
  - apply test_label_sound.
  - destruct (nth_error _ F); [now intros ->%test_equal_sound | easy].
  - now intros [?%test_equal_sound%map_eq_nil ?%Nat.ltb_lt]%andb_prop.
Qed.

Lemma test_language_sound T : test_language T = true -> in_language T.
Proof.
  induction T as [| h Ss each |] using typelike_induction; cbn [test_language];
    rewrite ?andb_true_iff, ?test_member_exact, ?test_equal_exact; intros tested; constructor;
    try tauto; [now apply test_head_takes |].
  rewrite forallb_forall, Forall_forall in *. destruct tested. auto.
Qed.

Lemma test_belongs_sound k T : test_belongs k T = true -> belongs effects programs k T.
Proof. now intros [?%test_language_sound ?%test_equal_sound]%andb_prop. Qed.

(* A file can write no binder in a label. *)
Definition lists_plain_labels : bool :=
  match closed_scope programs with Some all => forallb has_no_binder all | None => true end.

Hypothesis plain : lists_plain_labels = true.

Lemma test_label_complete l Ss : has_label programs l Ss -> test_label programs l Ss = true.
Proof.
  intros (listed & shaped & closed & known). unfold test_label, lists_plain_labels in *.
  rewrite !andb_true_iff. repeat split.
  - apply forallb_forall. intros [m shape] member. cbn.
    destruct (Nat.eqb_spec m l) as [-> |]; [apply test_equal_exact; auto | reflexivity].
  - destruct (shapes programs); [apply test_member_exact |]; auto.
  - destruct (closed_scope programs) as [all |]; [| reflexivity]. rewrite forallb_forall in plain.
    destruct (closed all eq_refl) as (sigma & keeps_kinds & member). apply existsb_exists.
    eexists. split; [exact member |]. rewrite matcher_is_right, test_member_exact; auto.
  - destruct (all_names programs); [apply test_member_exact |]; auto.
Qed.

Lemma test_language_complete T : in_language T -> test_language T = true.
Proof.
  induction T as [| h Ss each |] using typelike_induction;
    inversion_clear 1 as [| ? ? fit parts |]; cbn [test_language];
    rewrite ?andb_true_iff, ?test_member_exact, ?test_equal_exact; try tauto.
  split; [| rewrite forallb_forall, Forall_forall in *; auto].
  destruct h; cbn [test_head takes] in *; try now apply test_equal_exact.
  - now apply test_label_complete.
  - rewrite fit. now apply test_equal_exact.
  - destruct fit as [-> exists_%Nat.ltb_lt]. now rewrite exists_.
Qed.

Lemma test_belongs_exact k T : test_belongs k T = true <-> belongs effects programs k T.
Proof.
  split; [apply test_belongs_sound |]. intros [member%test_language_complete kind].
  unfold test_belongs. now rewrite member, (proj2 (test_equal_exact _ _ _) kind).
Qed.
End Membership.
