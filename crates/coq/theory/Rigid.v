(* A rule may have been used where L <> M was true of a variable and a label, before the variable
   became that label. Such a guard says something of the values that come up only if they are
   rigid: no variable of the language can have stood in them. *)
From Coq Require Import List Bool Arith.
From Eacheck Require Import Typelikes Calculus Nests Substitution Kinding Patterns Labels.
Import ListNotations.

Fixpoint is_ground (T : typelike) : bool :=
  match T with Apply _ Ss => forallb is_ground Ss | _ => false end.

Lemma subst_ground sigma T : is_ground T = true -> subst sigma T = T.
Proof.
  induction T as [| h Ss each |] using typelike_induction; try easy. cbn. intros all. f_equal.
  rewrite <- map_id. apply map_ext_in. rewrite Forall_forall, forallb_forall in *. auto.
Qed.

Section Rigid.
Variables (effects : algebra) (programs : language).
Local Notation has_variables := (has_variables programs).

Definition has_no_variables : bool := match polymorphic programs with [] => true | _ => false end.

(* A type can hold an effect and that a label, so only a kind of the user's own stands alone. *)
Definition is_plain (k : kind) : bool :=
  match k with Own _ => negb (has_variables k) | _ => false end.

Definition has_plain_arguments : bool :=
  has_no_variables ||
  match shapes programs with Some all => forallb (forallb is_plain) all | None => false end.

Fixpoint is_rigid (p : pattern) : bool :=
  match p with
  | label_pattern _ arguments =>
      negb (has_variables Lab) && (has_plain_arguments || is_rigid arguments)
  | Node Of_Arguments parts => forallb is_rigid parts
  | Node (Of_Head h) parts => negb (has_variables (kind_of (Apply h []))) && forallb is_rigid parts
  | _ => false
  end.

Lemma rigid_fill env p : is_rigid p = true -> is_rigid (fill env p) = true.
Proof.
  induction p as [| root parts each] using pattern_induction; [easy |].
  assert (all : forallb is_rigid parts = true -> forallb is_rigid (map (fill env) parts) = true).
  { rewrite Forall_forall in each. rewrite !forallb_forall. intros ? ? (? & <- & ?)%in_map_iff.
    auto. }
  destruct root; try easy; cbn.
  - destruct each as [| ? ? _ [| ? ? second []]]; try easy. cbn.
    rewrite !andb_true_iff, !orb_true_iff. tauto.
  - rewrite !andb_true_iff. tauto.
Qed.

Local Notation in_language := (in_language effects programs).

Lemma ground_without_variables T : has_no_variables = true -> in_language T -> is_ground T = true.
Proof.
  unfold has_no_variables. intros none.
  induction T as [k index | h Ss each |] using typelike_induction; intros member.
  - apply variable_in_language in member. now destruct (polymorphic programs).
  - apply parts_in_language in member. apply forallb_forall. rewrite Forall_forall in *. auto.
  - inversion member. now destruct (polymorphic programs).
Qed.

Lemma plain_is_ground T : in_language T -> is_plain (kind_of T) = true -> is_ground T = true.
Proof.
  destruct T as [[] index | [] Ss |]; try easy; intros member.
  - cbn. now rewrite (variable_is_polymorphic _ _ _ _ member).
  - now destruct (head_takes _ _ _ _ member) as [-> _].
Qed.

Lemma plain_arguments_are_ground l Ss : has_plain_arguments = true ->
  in_language (named l Ss) -> forallb is_ground Ss = true.
Proof.
  intros [none | plain]%orb_true_iff member.
  { now apply (ground_without_variables (named l Ss)). }
  destruct (head_takes _ _ _ _ member) as (_ & shaped & _). apply parts_in_language in member.
  destruct (shapes programs) as [all |]; [| easy]. rewrite forallb_forall in plain.
  specialize (plain _ (shaped all eq_refl)). rewrite forallb_forall in *.
  rewrite Forall_forall in member. auto using plain_is_ground, in_map.
Qed.

Variable theta : substitution.
Hypothesis keeps_kinds : forall k index, kind_of (theta k index) = k.

Lemma rigid_is_monomorphic T : is_rigid (encode T) = true -> has_variables (kind_of T) = false.
Proof. destruct T as [| [] |]; try easy; now intros [?%negb_true_iff _]%andb_true_iff. Qed.

Lemma rigid_was_ground T : in_language T ->
  is_rigid (encode (subst theta T)) = true -> is_ground T = true.
Proof.
  induction T as [k index | h Ss each |] using typelike_induction; intros well_kinded rigid.
  - apply rigid_is_monomorphic in rigid. cbn in rigid. rewrite keeps_kinds in rigid.
    now erewrite variable_is_polymorphic in rigid by eassumption.
  - assert (all : forallb is_rigid (map encode (map (subst theta) Ss)) = true ->
                  forallb is_ground Ss = true).
    { apply parts_in_language in well_kinded. rewrite Forall_forall in each, well_kinded.
      rewrite !forallb_forall. auto using in_map. }
    destruct h; apply andb_true_iff in rigid as [_ rigid]; try exact (all rigid).
    apply orb_true_iff in rigid as [plain | rigid]; [| exact (all rigid)].
    exact (plain_arguments_are_ground _ _ plain well_kinded).
  - easy.
Qed.

Lemma rigid_arguments_were_ground l Ss : in_language (named l Ss) ->
  has_plain_arguments || forallb is_rigid (map encode (map (subst theta) Ss)) = true ->
  forallb is_ground Ss = true.
Proof.
  intros well_kinded [plain | rigid]%orb_true_iff; [eauto using plain_arguments_are_ground |].
  apply parts_in_language in well_kinded. rewrite Forall_forall in well_kinded.
  rewrite forallb_forall in *. auto using rigid_was_ground, in_map.
Qed.
End Rigid.
