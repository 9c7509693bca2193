(* Tests that imply kinding, and that the declarations of a program are proper. *)
From Coq Require Import List Bool Arith.
From Eacheck Require Import Settings Typelikes Calculus Nests Substitution Kinding.
Import ListNotations.

Section Equality.
Context {X : Type} (eq_dec : forall x y : X, {x = y} + {x <> y}).

Definition test_equal (x y : X) : bool := if eq_dec x y then true else false.
Definition test_member (x : X) (all : list X) : bool := if in_dec eq_dec x all then true else false.

Lemma test_equal_sound x y : test_equal x y = true -> x = y.
Proof. unfold test_equal. now destruct (eq_dec x y). Qed.

Lemma test_member_sound x all : test_member x all = true -> In x all.
Proof. unfold test_member. now destruct (in_dec eq_dec x all). Qed.
End Equality.

Local Notation shape_eq_dec := (list_eq_dec kind_eq_dec).

(* What stands in T where [general] has this variable. It is a guess, which is checked later. *)
Fixpoint standing_for (k : kind) (index : nat) (general T : typelike) : list typelike :=
  match general, T with
  | Var _ other, _ => if (index =? other) && test_equal kind_eq_dec (kind_of T) k then [T] else []
  | Apply _ generals, Apply _ Ts =>
      (fix each generals Ts :=
         match generals, Ts with
         | first :: later, T :: Ts => standing_for k index first T ++ each later Ts
         | _, _ => []
         end) generals Ts
  | _, _ => []
  end.

Definition matcher (general T : typelike) : substitution := fun k index =>
  let guess := hd (Var k index) (standing_for k index general T) in
  if kind_eq_dec (kind_of guess) k then guess else Var k index.

Section KindCheck.
Variables (effects : algebra) (programs : language).

Definition test_label (l : nat) (Ss : list typelike) : bool :=
  let (L, shape) := (named l Ss, map kind_of Ss) in
  forallb (fun entry => negb (fst entry =? l) || test_equal shape_eq_dec shape (snd entry))
    (listed_names programs) &&
  match shapes programs with Some all => test_member shape_eq_dec shape all | None => true end &&
  match closed_scope programs with
  | Some all => existsb (fun M => test_member typelike_eq_dec (subst (matcher L M) L) all) all
  | None => true
  end &&
  match all_names programs with Some all => test_member Nat.eq_dec l all | None => true end.

Lemma test_label_sound l Ss : test_label l Ss = true -> has_label programs l Ss.
Proof.
  unfold test_label. rewrite !andb_true_iff, forallb_forall.
  intros [[[listed shaped] closed] known]. repeat split.
  - intros shape entry%listed. cbn in entry. rewrite Nat.eqb_refl in entry.
    exact (test_equal_sound _ _ _ entry).
  - intros all given. rewrite given in shaped. exact (test_member_sound _ _ _ shaped).
  - intros all given. rewrite given, existsb_exists in closed. destruct closed as (M & _ & member).
    exists (matcher (named l Ss) M). split; [| exact (test_member_sound _ _ _ member)].
    intros k index. unfold matcher. now destruct (kind_eq_dec _ k).
  - intros all given. rewrite given in known. exact (test_member_sound _ _ _ known).
Qed.

Definition test_head (h : head) (Ss : list typelike) : bool :=
  let has_shape := test_equal shape_eq_dec (map kind_of Ss) in
  match h with
  | Label l => test_label l Ss
  | Constructor F =>
      match nth_error (constructors effects) F with Some Ks => has_shape Ks | None => false end
  | Data _ => has_shape (map (fun _ => Typ) Ss)
  | Constant own number => has_shape [] && (number <? nth own (constants effects) 0)
  | Arrow => has_shape [Typ; Eff; Typ]
  end.

(* Whether T has the kind [kind_of T]. *)
Fixpoint test_parts (Delta : list kind) (T : typelike) : bool :=
  match T with
  | Var k index =>
      match nth_error Delta index with Some k' => test_equal kind_eq_dec k' k | None => false end
  | Apply h Ss => test_head h Ss && forallb (test_parts Delta) Ss
  | Poly k e A =>
      test_member kind_eq_dec k (polymorphic programs) &&
      test_equal shape_eq_dec [kind_of e; kind_of A] [Eff; Typ] &&
      test_parts (k :: Delta) e && test_parts (k :: Delta) A
  end.

Local Notation kinded := (kinded effects programs).

Lemma test_head_sound Delta h Ss : test_head h Ss = true ->
  Forall2 (kinded Delta) Ss (map kind_of Ss) -> kinded Delta (Apply h Ss) (kind_of (Apply h Ss)).
Proof.
  destruct h as [l | F | d | own number |]; cbn [test_head kind_of].
  - intros label%test_label_sound. now apply K_Cons_Label.
  - destruct (nth_error _ F) eqn:found; [| easy]. intros ->%test_equal_sound.
    now apply K_Cons_Effect.
  - intros ->%test_equal_sound. apply K_Cons_Data.
  - intros [->%test_equal_sound%map_eq_nil exists_%Nat.ltb_lt]%andb_prop _. now constructor.
  - intros shape%test_equal_sound. destruct Ss as [| A [| e [| B [|]]]]; try discriminate.
    rewrite shape. intros parts.
    repeat match goal with all : Forall2 _ (_ :: _) _ |- _ => inversion_clear all end.
    now constructor.
Qed.

Lemma test_parts_sound T : forall Delta, test_parts Delta T = true -> kinded Delta T (kind_of T).
Proof.
  induction T as [k index | h Ss IH | k e A IHe IHA] using typelike_induction;
    cbn [test_parts]; intros Delta.
  - destruct (nth_error Delta index) eqn:found; [| easy]. intros ->%test_equal_sound.
    now constructor.
  - intros [fits parts]%andb_prop. apply test_head_sound; [exact fits | clear fits].
    induction IH; constructor; apply andb_prop in parts; intuition.
  - rewrite !andb_true_iff.
    intros [[[known%test_member_sound [= is_effect is_type]%test_equal_sound] effect] body].
    constructor; [exact known | rewrite <- is_effect | rewrite <- is_type]; auto.
Qed.

Definition test_kinds (Delta : list kind) (Ts : list typelike) (Ks : list kind) : bool :=
  test_equal shape_eq_dec (map kind_of Ts) Ks && forallb (test_parts Delta) Ts.

Lemma test_kinds_sound Delta Ts Ks : test_kinds Delta Ts Ks = true -> Forall2 (kinded Delta) Ts Ks.
Proof.
  intros [<-%test_equal_sound parts]%andb_prop.
  induction Ts; constructor; apply andb_prop in parts; intuition auto using test_parts_sound.
Qed.

Lemma test_kind_sound Delta T k : test_kinds Delta [T] [k] = true -> kinded Delta T k.
Proof. intros all%test_kinds_sound. now inversion all. Qed.

Definition test_polymorphic (Ks : list kind) : bool :=
  forallb (fun k => test_member kind_eq_dec k (polymorphic programs)) Ks.

Lemma test_polymorphic_sound Ks : test_polymorphic Ks = true -> incl Ks (polymorphic programs).
Proof.
  unfold test_polymorphic. rewrite forallb_forall. intros all k member%all.
  exact (test_member_sound _ _ _ member).
Qed.

(** Declarations, each with the name of its label. *)

Definition declaring (all : list (nat * declaration)) : effect_context :=
  fun l => option_map snd (find (fun entry => fst entry =? l) all).

Lemma declaring_member all l found : declaring all l = Some found -> In (l, found) all.
Proof.
  unfold declaring. destruct (find _ all) as [[name entry] |] eqn:first; [| easy].
  apply find_some in first as [member <-%Nat.eqb_eq]. now intros [= <-].
Qed.

Definition declaration_eq_dec (one other : declaration) : {one = other} + {one <> other}.
Proof.
  decide equality; apply list_eq_dec; [| exact kind_eq_dec].
  decide equality; try apply typelike_eq_dec. apply shape_eq_dec.
Defined.

Definition test_operation (Ks : list kind) (op : operation) : bool :=
  test_polymorphic (binders op) && test_kinds (binders op ++ Ks) [payload op] [Typ] &&
  test_kinds (binders op ++ Ks) [reply op] [Typ].

Definition test_proper (all : list (nat * declaration)) : bool :=
  forallb (fun '(l, child) =>
    forallb (test_operation (parameters child)) (operations child) &&
    forallb (fun '(m, parent) =>
      negb (is_below (sublabels effects) l m) || test_equal declaration_eq_dec child parent)
      all) all.

Lemma test_proper_sound all : test_proper all = true -> proper effects programs (declaring all).
Proof.
  unfold test_proper. rewrite forallb_forall. intros tested. split.
  - intros l Ks ops op [signatures _]%declaring_member%tested%andb_prop member.
    rewrite forallb_forall in signatures.
    apply signatures, andb_prop in member as [[abstracted sent]%andb_prop answered].
    auto using test_polymorphic_sound, test_kind_sound.
  - intros l m child parent below [_ parents]%declaring_member%tested%andb_prop
      member%declaring_member.
    rewrite forallb_forall in parents. apply parents in member. rewrite below in member.
    exact (test_equal_sound _ _ _ member).
Qed.

End KindCheck.
