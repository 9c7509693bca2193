(* The terms, the tests and the clauses of the logic, and what they mean. *)
From Coq Require Import List Bool Arith.
From Eacheck Require Import Typelikes Calculus Nests KindCheck Membership Patterns Datums.
Import ListNotations.

Inductive unknown :=
| The_X | The_Y
| Free (number : nat)                                     (* a parameter of a lemma or a model *)
| Place (place : nat) | Rest_At (place : nat)             (* an argument, and its rest *)
| Name_Var (i : nat) | List_Var (i : nat) | Value_Var (i : nat).

(* The state and the rest of an effect take the parameters of their model after that effect. *)
Inductive function :=
| Part (place : nat) | Only | Concat | Substituted | State_In (model : nat) | Rest_In (model : nat).

Inductive term :=
| Meta (u : unknown)
| Term (root : tag) (parts : list term)
| Call (f : function) (arguments : list term).

Notation name_term l := (Term (Tag_Name l) []).
Notation label_term l arguments := (Term Tag_Label [l; arguments]).
Notation undefined_term := (Term Tag_Undefined []).
Notation concat_term a b := (Call Concat [a; b]).

Inductive form := Whatever | Exactly (t : term) | Shaped (root : tag) (parts : list form).

Inductive test := Is (k : kind) (t : term) | Fits (t : term) (f : form) | Under (t u : term).

(* An assertion says of a test, or of an equivalence, whether it is so. *)
Inductive assertion := Tested (is_so : bool) (asked : test) | Alike (is_so : bool) (t u : term).

Lemma term_induction (P : term -> Prop) : (forall u, P (Meta u)) ->
  (forall root parts, Forall P parts -> P (Term root parts)) ->
  (forall f parts, Forall P parts -> P (Call f parts)) -> forall t, P t.
Proof.
  intros meta node call. fix recur 1.
  intros [u | root parts | f parts]; [apply meta | apply node | apply call];
    induction parts; constructor; (apply recur || assumption).
Qed.

Lemma form_induction (P : form -> Prop) : P Whatever -> (forall t, P (Exactly t)) ->
  (forall root parts, Forall P parts -> P (Shaped root parts)) -> forall f, P f.
Proof.
  intros whatever exactly shaped. fix recur 1.
  intros [| t | root parts]; [apply whatever | apply exactly | apply shaped].
  induction parts; constructor; [apply recur | assumption].
Qed.

Definition applied_term (h : head) (parts : list term) : term :=
  match h with
  | Label l => label_term (name_term l) (Term Tag_List parts)
  | _ => Term (Tag_Head h) parts
  end.

Fixpoint quote (d : datum) : term := let (root, parts) := d in Term root (map quote parts).

Definition opposite (said : assertion) : assertion :=
  match said with
  | Tested is_so asked => Tested (negb is_so) asked
  | Alike is_so t u => Alike (negb is_so) t u
  end.

Fixpoint map_form (g : term -> term) (f : form) : form :=
  match f with
  | Whatever => Whatever
  | Exactly t => Exactly (g t)
  | Shaped root parts => Shaped root (map (map_form g) parts)
  end.

Definition map_test (g : term -> term) (asked : test) : test :=
  match asked with
  | Is k t => Is k (g t)
  | Fits t f => Fits (g t) (map_form g f)
  | Under t u => Under (g t) (g u)
  end.

Definition map_assertion (g : term -> term) (said : assertion) : assertion :=
  match said with
  | Tested is_so asked => Tested is_so (map_test g asked)
  | Alike is_so t u => Alike is_so (g t) (g u)
  end.

(** Comparing. The checker spends its time here, so each test stops at the first difference. *)

Notation "a &&> b" := (if a then b else false) (at level 40, left associativity).
Notation "a ||> b" := (if a then true else b) (at level 50, left associativity).

Section Pairs.
Context {A B : Type} (relate : A -> B -> bool).

Fixpoint all_pairs (xs : list A) (ys : list B) : bool :=
  match xs, ys with
  | [], [] => true
  | x :: xs, y :: ys => relate x y &&> all_pairs xs ys
  | _, _ => false
  end.

Lemma all_pairs_exact xs ys :
  all_pairs xs ys = true <-> Forall2 (fun x y => relate x y = true) xs ys.
Proof.
  split; [| induction 1 as [| ? ? ? ? first]; cbn; now rewrite ?first].
  revert ys. induction xs as [| x xs rest]; intros [| y ys]; try easy.
  intros [? ?]%andb_prop. auto.
Qed.
End Pairs.

Lemma all_pairs_same {A} (same : A -> A -> bool) xs :
  Forall (fun x => forall y, same x y = true -> x = y) xs ->
  forall ys, all_pairs same xs ys = true -> xs = ys.
Proof. induction 1; intros [| y ys]; try easy. intros [? ?]%andb_prop. f_equal; auto. Qed.

Definition same_kind (k k' : kind) : bool :=
  match k, k' with
  | Typ, Typ | Lab, Lab | Eff, Eff => true
  | Own m, Own n => m =? n
  | _, _ => false
  end.

Definition same_tag (x y : tag) : bool :=
  match x, y with
  | Tag_Label, Tag_Label | Tag_List, Tag_List | Tag_Variable, Tag_Variable
  | Tag_Undefined, Tag_Undefined => true
  | Tag_Name m, Tag_Name n | Tag_State m, Tag_State n
  | Tag_Head (Constructor m), Tag_Head (Constructor n) => m =? n
  | Tag_Head h, Tag_Head h' => test_equal head_eq_dec h h'
  | Tag_Kind k, Tag_Kind k' | Tag_Poly k, Tag_Poly k' => same_kind k k'
  | _, _ => false
  end.

Definition same_unknown (u v : unknown) : bool :=
  match u, v with
  | The_X, The_X | The_Y, The_Y => true
  | Free m, Free n | Place m, Place n | Rest_At m, Rest_At n | Name_Var m, Name_Var n
  | List_Var m, List_Var n | Value_Var m, Value_Var n => m =? n
  | _, _ => false
  end.

Definition same_function (f g : function) : bool :=
  match f, g with
  | Only, Only | Concat, Concat | Substituted, Substituted => true
  | Part m, Part n | State_In m, State_In n | Rest_In m, Rest_In n => m =? n
  | _, _ => false
  end.

Fixpoint same_term (t u : term) : bool :=
  match t, u with
  | Meta u, Meta v => same_unknown u v
  | Term root ts, Term other us => same_tag root other &&> all_pairs same_term ts us
  | Call f ts, Call g us => same_function f g &&> all_pairs same_term ts us
  | _, _ => false
  end.

Fixpoint same_form (f g : form) : bool :=
  match f, g with
  | Whatever, Whatever => true
  | Exactly t, Exactly u => same_term t u
  | Shaped root fs, Shaped other gs => same_tag root other &&> all_pairs same_form fs gs
  | _, _ => false
  end.

Definition same_test (one other : test) : bool :=
  match one, other with
  | Is k t, Is k' u => same_kind k k' &&> same_term t u
  | Fits t f, Fits u g => same_term t u &&> same_form f g
  | Under t t', Under u u' => same_term t u &&> same_term t' u'
  | _, _ => false
  end.

Definition same_assertion (one other : assertion) : bool :=
  match one, other with
  | Tested p one, Tested q other => eqb p q &&> same_test one other
  | Alike p t t', Alike q u u' => eqb p q &&> (same_term t u &&> same_term t' u')
  | _, _ => false
  end.

Lemma same_kind_exact k k' : same_kind k k' = true <-> k = k'.
Proof. destruct k, k'; cbn; rewrite ?Nat.eqb_eq; intuition congruence. Qed.

Lemma same_tag_exact x y : same_tag x y = true <-> x = y.
Proof.
  destruct x as [| | | [] | | | | |], y as [| | | [] | | | | |]; cbn [same_tag];
    rewrite ?Nat.eqb_eq, ?same_kind_exact, ?test_equal_exact; split; congruence.
Qed.

Lemma same_unknown_exact u v : same_unknown u v = true <-> u = v.
Proof. destruct u, v; cbn; rewrite ?Nat.eqb_eq; split; congruence. Qed.

Lemma same_term_sound t : forall u, same_term t u = true -> t = u.
Proof.
  induction t as [| | f] using term_induction; intros [| | g]; try easy.
  - now intros ->%same_unknown_exact.
  - now intros [->%same_tag_exact ->%all_pairs_same]%andb_prop.
  - intros [same ->%all_pairs_same]%andb_prop; [| assumption].
    destruct f, g; try easy; now apply Nat.eqb_eq in same as ->.
Qed.

Lemma same_form_sound f : forall g, same_form f g = true -> f = g.
Proof.
  induction f using form_induction; intros []; try easy; [now intros ->%same_term_sound |].
  now intros [->%same_tag_exact ->%all_pairs_same]%andb_prop.
Qed.

Lemma same_test_sound one other : same_test one other = true -> one = other.
Proof.
  destruct one, other; try easy; intros [? ?]%andb_prop; f_equal;
    auto using same_term_sound, same_form_sound. now apply same_kind_exact.
Qed.

Lemma same_assertion_sound one other : same_assertion one other = true -> one = other.
Proof.
  destruct one, other; try easy; intros [->%eqb_prop same]%andb_prop.
  - now apply same_test_sound in same as ->.
  - now apply andb_prop in same as [->%same_term_sound ->%same_term_sound].
Qed.

Section Lists.
Context {A : Type}.

Section Some.
Variable passes : A -> bool.
Fixpoint some (xs : list A) : bool :=
  match xs with [] => false | x :: xs => passes x ||> some xs end.
End Some.

Lemma some_exact passes xs : some passes xs = true <-> exists x, In x xs /\ passes x = true.
Proof. apply existsb_exists. Qed.

Variable same : A -> A -> bool.
Hypothesis same_sound : forall x y, same x y = true -> x = y.

Lemma some_same x xs : some (same x) xs = true -> In x xs.
Proof. now intros (y & ? & <-%same_sound)%some_exact. Qed.

Fixpoint distinct (xs : list A) : list A :=
  match xs with [] => [] | x :: xs => if some (same x) xs then distinct xs
    else x :: distinct xs end.

Lemma distinct_keeps xs : incl xs (distinct xs).
Proof.
  induction xs as [| x xs rest]; [easy |]. cbn. destruct (some (same x) xs) eqn:again.
  - apply some_same in again. auto using incl_cons.
  - auto with datatypes.
Qed.
End Lists.

(** Values. *)

Definition interpretation := function -> list datum -> datum.

Fixpoint value (I : interpretation) (env : unknown -> datum) (t : term) : datum :=
  match t with
  | Meta u => env u
  | Term root parts => Datum root (map (value I env) parts)
  | Call f arguments => I f (map (value I env) arguments)
  end.

(* A list that is not one item is no type, as in [as_one]. *)
Definition only_item (d : datum) : datum :=
  match d with
  | Datum Tag_List [item] => item
  | Datum Tag_List items => Datum (Tag_Poly Typ) [applied Arrow items; applied Arrow items]
  | _ => d
  end.

(* The functions that rules, cases and tables may use. *)
Definition basic (join : datum -> datum -> datum) : interpretation := fun f arguments =>
  match f, arguments with
  | Part place, [whole] => nth place (parts_of whole) undefined
  | Only, [items] => only_item items
  | Concat, [u; v] => join u v
  | _, _ => undefined
  end.

Definition is_basic (f : function) : bool :=
  match f with Part _ | Only | Concat => true | _ => false end.

Lemma value_applied I env h parts :
  value I env (applied_term h parts) = applied h (map (value I env) parts).
Proof. now destruct h. Qed.

Lemma value_quote I env d : value I env (quote d) = d.
Proof.
  induction d as [root parts each] using datum_induction. cbn. rewrite map_map. f_equal.
  rewrite <- map_id. now apply map_ext_Forall.
Qed.

(* Puts a term for each unknown. A call that is not kept becomes undefined. *)
Fixpoint instantiate (keeps : function -> bool) (values : unknown -> term) (t : term) : term :=
  match t with
  | Meta u => values u
  | Term root parts => Term root (map (instantiate keeps values) parts)
  | Call f parts => if keeps f then Call f (map (instantiate keeps values) parts)
    else undefined_term
  end.

Notation term_at := (instantiate (fun _ => true)).
Notation assertions_at values := (map (map_assertion (term_at values))).

Lemma value_instantiate I I' env env' (keeps : function -> bool) values :
  (forall f parts, I' f parts = if keeps f then I f parts else undefined) ->
  (forall u, value I env (values u) = env' u) ->
  forall t, value I env (instantiate keeps values t) = value I' env' t.
Proof.
  intros calls metas t. induction t as [| ? ? each | f ? each] using term_induction; cbn; trivial;
    apply map_ext_Forall in each; [| rewrite calls; destruct (keeps f); cbn];
    now rewrite ?map_map, ?each.
Qed.

Lemma value_at_values I env env' values : (forall u, value I env (values u) = env' u) ->
  forall t, value I env (term_at values t) = value I env' t.
Proof. now apply value_instantiate. Qed.

Lemma value_ext I env env' : (forall u, env u = env' u) -> forall t, value I env t = value I env' t.
Proof.
  intros same t. induction t using term_induction; cbn; f_equal; auto using map_ext_Forall.
Qed.

(* Values for some unknowns. The others stay. *)
Fixpoint giving (values : list (unknown * term)) (u : unknown) : term :=
  match values with
  | [] => Meta u
  | (v, t) :: others => if same_unknown u v then t else giving others u
  end.

(** Truth, where [val] gives each term its value. *)

Section Truth.
Variables (effects : algebra) (programs : language).

Fixpoint has_form (val : term -> datum) (f : form) (d : datum) : bool :=
  match f, d with
  | Whatever, _ => true
  | Exactly t, _ => same_datum d (val t)
  | Shaped root forms, Datum other parts =>
      same_tag root other && all_pairs (has_form val) forms parts
  end.

Definition is_passed (val : term -> datum) (asked : test) : bool :=
  match asked with
  | Is k t => test_is_a effects programs k (val t)
  | Fits t f => has_form val f (val t)
  | Under t u => is_under (sublabels effects) (val t) (val u)
  end.

Lemma passed_same val t u : is_passed val (Fits t (Exactly u)) = true <-> val t = val u.
Proof. apply test_equal_exact. Qed.

Lemma has_shape val root forms d : has_form val (Shaped root forms) d = true <->
  exists parts, d = Datum root parts /\ all_pairs (has_form val) forms parts = true.
Proof.
  destruct d as [other parts]. cbn. rewrite andb_true_iff, same_tag_exact.
  split; [intros [<- ?]; eauto | now intros (? & [= -> ->] & ?)].
Qed.

Lemma passed_map val val' g : (forall t, val (g t) = val' t) ->
  forall asked, is_passed val (map_test g asked) = is_passed val' asked.
Proof.
  intros same [k t | t f | t u]; cbn; rewrite !same; trivial. generalize (val' t).
  induction f as [| | root forms each] using form_induction; intros [other parts];
    cbn [map_form has_form]; rewrite ?same; trivial.
  f_equal. revert parts. induction each as [| ? ? first _ rest]; intros []; cbn; trivial.
  now rewrite first, rest.
Qed.

Lemma passed_ext val val' : (forall t, val t = val' t) ->
  forall asked, is_passed val asked = is_passed val' asked.
Proof.
  intros same asked. rewrite <- (passed_map val val (fun t => t)) by easy. now apply passed_map.
Qed.

(* Equivalence cannot be decided. To deny one is to say that it would give the [goal], whatever
   that is. So a proof by contradiction gives the goal itself, without any axiom. *)
Variable goal : Prop.

Definition holds (val : term -> datum) (said : assertion) : Prop :=
  match said with
  | Tested is_so asked => is_passed val asked = is_so
  | Alike true t u => are_alike effects programs (val t) (val u)
  | Alike false t u => are_alike effects programs (val t) (val u) -> goal
  end.

Lemma either_way val said : (holds val said -> goal) -> (holds val (opposite said) -> goal) -> goal.
Proof. destruct said as [[] asked | [] t u]; cbn; try destruct (is_passed val asked); auto. Qed.

Lemma not_both val said : holds val said -> holds val (opposite said) -> goal.
Proof. destruct said as [[] asked | [] t u]; cbn; auto; congruence. Qed.

Lemma holds_map val val' g : (forall t, val (g t) = val' t) ->
  forall said, holds val (map_assertion g said) <-> holds val' said.
Proof. intros same [| []]; cbn; now rewrite ?same, ?(passed_map _ _ _ same). Qed.

Lemma all_hold_map val val' g : (forall t, val (g t) = val' t) ->
  forall all, Forall (holds val) (map (map_assertion g) all) <-> Forall (holds val') all.
Proof.
  intros same all. rewrite Forall_map. split; apply Forall_impl; intros said; now apply holds_map.
Qed.

(* A clause is written as its denial: assertions that cannot all hold. *)
Definition is_refuted (val : term -> datum) (denial : list assertion) : Prop :=
  Forall (holds val) denial -> goal.
End Truth.

Ltac read_holds := cbn [holds] in *.
