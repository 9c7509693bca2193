(* The values that the logic of the laws and conditions speaks of: trees that encode typelikes,
   names, lists of arguments and states, or nothing. *)
From Coq Require Import List Bool Arith.
From Eacheck Require Import Typelikes Calculus Statements Nests Substitution Kinding KindCheck.
From Eacheck Require Import Membership Patterns.
Import ListNotations.

Inductive tag :=
| Tag_Label                      (* over a name and a list *)
| Tag_Name (l : nat)
| Tag_List
| Tag_Head (h : head)
| Tag_Variable                   (* over a kind and a name *)
| Tag_Kind (k : kind)
| Tag_Poly (k : kind)
| Tag_State (state : nat)
| Tag_Undefined.

Inductive datum := Datum (root : tag) (parts : list datum).

Notation name_datum l := (Datum (Tag_Name l) []).
Notation label_datum l arguments := (Datum Tag_Label [l; arguments]).
Notation variable_datum k index :=
  (Datum Tag_Variable [Datum (Tag_Kind k) []; Datum (Tag_Name index) []]).
Notation undefined := (Datum Tag_Undefined []).

Lemma datum_induction (P : datum -> Prop) :
  (forall root parts, Forall P parts -> P (Datum root parts)) -> forall d, P d.
Proof.
  intros node. fix recur 1. intros [root parts]. apply node.
  induction parts; constructor; [apply recur | assumption].
Qed.

Definition tag_eq_dec (x y : tag) : {x = y} + {x <> y}.
Proof. decide equality; auto using Nat.eq_dec, kind_eq_dec, head_eq_dec. Defined.

Fixpoint datum_eq_dec (u v : datum) : {u = v} + {u <> v}.
Proof. decide equality; [apply (list_eq_dec datum_eq_dec) | apply tag_eq_dec]. Defined.

Notation same_datum := (test_equal datum_eq_dec).

Definition parts_of (d : datum) : list datum := let (_, parts) := d in parts.

(** Typelikes. *)

Definition applied (h : head) (parts : list datum) : datum :=
  match h with
  | Label l => label_datum (name_datum l) (Datum Tag_List parts)
  | _ => Datum (Tag_Head h) parts
  end.

Fixpoint code (T : typelike) : datum :=
  match T with
  | Var k index => variable_datum k index
  | Apply h Ss => applied h (map code Ss)
  | Poly k effect body => Datum (Tag_Poly k) [code effect; code body]
  end.

Fixpoint decode (d : datum) : typelike :=
  match d with
  | variable_datum k index => Var k index
  | label_datum (name_datum l) (Datum Tag_List parts) => named l (map decode parts)
  | Datum (Tag_Head h) parts => Apply h (map decode parts)
  | Datum (Tag_Poly k) [effect; body] => Poly k (decode effect) (decode body)
  | _ => Apply Arrow []
  end.

Lemma decode_code T : decode (code T) = T.
Proof.
  induction T as [| h Ss each |] using typelike_induction; cbn; try congruence.
  apply (map_ext_Forall _ (fun T => T)) in each. rewrite map_id in each.
  destruct h; cbn; now rewrite map_map, each.
Qed.

Lemma decode_all Ss : map decode (map code Ss) = Ss.
Proof. induction Ss as [| T Ss rest]; cbn; now rewrite ?decode_code, ?rest. Qed.

Lemma code_injective T U : code T = code U <-> T = U.
Proof. split; [intros same%(f_equal decode); now rewrite !decode_code in same | congruence]. Qed.

Lemma code_is_applied T h parts :
  code T = applied h parts -> exists Ss, T = Apply h Ss /\ parts = map code Ss.
Proof. destruct T as [| [] Ss |], h; cbn; intros [=]; subst; eauto. Qed.

Lemma code_is_label T l arguments : code T = label_datum l arguments ->
  exists m Ss, T = named m Ss /\ l = name_datum m /\ arguments = Datum Tag_List (map code Ss).
Proof. destruct T as [| [] Ss |]; cbn; intros [=]; subst; eauto. Qed.

Fixpoint is_defined (d : datum) : bool :=
  match d with Datum Tag_Undefined _ => false | Datum _ parts => forallb is_defined parts end.

Lemma code_is_defined T : is_defined (code T) = true.
Proof.
  induction T as [| h Ss each | k e A on_effect on_body] using typelike_induction;
    [reflexivity | | cbn; now rewrite on_effect, on_body].
  apply (Forall_map code (fun d => is_defined d = true)) in each.
  rewrite Forall_forall, <- forallb_forall in each. destruct h; cbn; now rewrite each.
Qed.

(** The order, on names and on labels. *)

Section Order.
Variable order : list (nat * nat).

Inductive lies_under : datum -> datum -> Prop :=
| Under_Itself d : lies_under d d
| Under_Name l m : is_below order l m = true -> lies_under (name_datum l) (name_datum m)
| Under_Label l m arguments : lies_under l m ->
    lies_under (label_datum l arguments) (label_datum m arguments).

Fixpoint is_under (u v : datum) : bool :=
  same_datum u v ||
  match u, v with
  | name_datum l, name_datum m => is_below order l m
  | label_datum l ours, label_datum m theirs => is_under l m && same_datum ours theirs
  | _, _ => false
  end.

Lemma is_under_exact u v : is_under u v = true <-> lies_under u v.
Proof.
  split.
  - revert v. induction u as [root parts each] using datum_induction. intros v. cbn [is_under].
    intros [<-%test_equal_sound | other]%orb_true_iff; [constructor |].
    destruct root; try discriminate other.
    + destruct each as [| l ? inner [| ours ? _ []]]; try discriminate other.
      destruct v as [[] [| m [| theirs []]]]; try discriminate other.
      apply andb_prop in other as [? <-%test_equal_sound]. constructor. auto.
    + destruct parts, v as [[] []]; try discriminate other. now constructor.
  - induction 1 as [[root parts] | |]; cbn [is_under];
      rewrite orb_true_iff, ?andb_true_iff, !test_equal_exact; auto.
Qed.

Lemma names_under l m : lies_under (name_datum l) (name_datum m) <-> is_below order l m = true.
Proof.
  split; [| apply Under_Name]. inversion 1; trivial. unfold is_below. now rewrite Nat.eqb_refl.
Qed.

Lemma labels_under l m ours theirs :
  lies_under (label_datum l ours) (label_datum m theirs) <-> lies_under l m /\ ours = theirs.
Proof. split; [inversion 1; auto using Under_Itself | intros [? <-]; now constructor]. Qed.

Lemma codes_under L M : lies_under (code L) (code M) <-> sublabel order L M.
Proof.
  split; [| intros [<- | (l & m & Ss & -> & -> & ?)]; repeat constructor; assumption].
  remember (code L) as u eqn:lower. remember (code M) as v eqn:upper. symmetry in lower, upper.
  destruct 1 as [d | l m _ | l m arguments names].
  - left. apply code_injective. congruence.
  - now destruct L as [| [] |].
  - apply code_is_label in lower as (? & Ss & -> & -> & ->), upper as (? & Ts & -> & -> & [= same]).
    apply (f_equal (map decode)) in same. rewrite !decode_all in same. subst.
    apply names_under in names. right. eauto 6.
Qed.

Lemma under_transitive :
  (forall l m n, is_below order l m = true -> is_below order m n = true ->
     is_below order l n = true) ->
  forall u v, lies_under u v -> forall w, lies_under v w -> lies_under u w.
Proof. intros transitive. induction 1; trivial; inversion 1; subst; eauto using lies_under. Qed.
End Order.

Lemma under_no_order u v : lies_under [] u v <-> u = v.
Proof.
  split; [| intros <-; constructor]. induction 1 as [| l m ordered |]; try congruence.
  unfold is_below in ordered. rewrite orb_false_r, Nat.eqb_eq in ordered. congruence.
Qed.

(** Substitution. *)

Fixpoint subst_datum (sigma : substitution) (d : datum) : datum :=
  match d with
  | Datum Tag_Variable [_; _] =>
      match decode d with Var k index => code (sigma k index) | _ => d end
  | label_datum l arguments => label_datum l (subst_datum sigma arguments)
  | Datum (Tag_Poly k) parts => Datum (Tag_Poly k) (map (subst_datum (under 1 sigma)) parts)
  | Datum root parts => Datum root (map (subst_datum sigma) parts)
  end.

Lemma subst_code T : forall sigma, subst_datum sigma (code T) = code (subst sigma T).
Proof.
  induction T as [| h Ss each |] using typelike_induction; intros sigma; cbn; try congruence.
  assert (parts : map (subst_datum sigma) (map code Ss) = map code (map (subst sigma) Ss)).
  { rewrite !map_map. apply map_ext_in. rewrite Forall_forall in each. auto. }
  destruct h; cbn; now rewrite parts.
Qed.

(** The members of a language. *)

Section Members.
Variables (effects : algebra) (programs : language).
Local Notation belongs := (belongs effects programs).

Definition is_a (k : kind) (d : datum) : Prop := exists T, d = code T /\ belongs k T.

Definition test_is_a (k : kind) (d : datum) : bool :=
  same_datum d (code (decode d)) && test_belongs effects programs k (decode d).

Lemma is_a_code k T : is_a k (code T) <-> belongs k T.
Proof. split; [now intros (U & ->%code_injective & ?) | now exists T]. Qed.

Lemma test_is_a_exact k d : lists_plain_labels programs = true -> test_is_a k d = true <-> is_a k d.
Proof.
  intros plain. unfold test_is_a.
  rewrite andb_true_iff, test_equal_exact, test_belongs_exact; trivial.
  split; [now exists (decode d) | intros (T & -> & ?); now rewrite decode_code].
Qed.

Lemma all_are Ks parts : Forall2 is_a Ks parts <->
  exists Ss, parts = map code Ss /\ map kind_of Ss = Ks /\ Forall (in_language effects programs) Ss.
Proof.
  split.
  - induction 1 as [| ? ? ? ? (T & -> & ? & <-) _ (Ss & -> & <- & ?)];
      [exists [] | exists (T :: Ss)]; auto.
  - intros (Ss & -> & <- & all). induction all; constructor; [now apply is_a_code | assumption].
Qed.

(* The same value, or equivalent effects. *)
Definition are_alike (u v : datum) : Prop :=
  u = v \/ exists a b, u = code a /\ v = code b /\ belongs Eff a /\ equiv effects programs a b.

Lemma alike_effects a v : belongs Eff a -> are_alike (code a) v ->
  exists b, v = code b /\ belongs Eff b /\ equiv effects programs a b.
Proof.
  intros member [<- | (? & b & <-%code_injective & -> & _ & same)];
    [exists a; auto using By_Reflexivity |].
  exists b. now rewrite <- (equiv_belongs _ _ _ _ same).
Qed.

Lemma equiv_alike a b : belongs Eff a -> equiv effects programs a b -> are_alike (code a) (code b).
Proof. right. now exists a, b. Qed.

Lemma alike_symmetric u v : are_alike u v -> are_alike v u.
Proof.
  intros [<- | (a & b & -> & -> & member & same)]; [now left |].
  apply equiv_alike; [now apply (equiv_belongs _ _ _ _ same) | now apply By_Symmetry].
Qed.

Lemma alike_transitive u v w : are_alike u v -> are_alike v w -> are_alike u w.
Proof.
  intros [<- | (a & b & -> & -> & member & same)]; [easy |].
  intros (c & -> & _ & ?)%alike_effects; [| now apply (equiv_belongs _ _ _ _ same)].
  eauto using equiv_alike, By_Transitivity.
Qed.

Lemma alike_undefined v : are_alike undefined v -> undefined = v.
Proof. intros [| (a & _ & coded & _)]; [assumption |]. now destruct a as [| [] |]. Qed.
End Members.
