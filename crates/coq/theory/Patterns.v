(* Typelikes of which parts are unknown, and questions about them. This and the next files check an
   invariant for all labels at once. None of them lists labels. *)
From Coq Require Import List Bool Arith.
From Eacheck Require Import Typelikes Calculus Nests Substitution.
Import ListNotations.

Inductive symbol :=
| Of_Label                          (* over a name and a list of arguments *)
| Of_Name (l : nat)
| Of_Arguments
| Of_Head (h : head)
| Of_Var (k : kind) (index : nat)
| Of_Poly (k : kind).

(* The called label, or a variable of a rule for a name, for all arguments, or for one typelike. *)
Inductive source := The_Call | The_Name (i : nat) | The_List (i : nat) | The_Value (i : nat).

(* An unknown is the part of its source that a path of places leads to. *)
Inductive pattern :=
| Unknown (from : source) (path : list nat)
| Node (root : symbol) (parts : list pattern).

Lemma pattern_induction (P : pattern -> Prop) :
  (forall from path, P (Unknown from path)) ->
  (forall root parts, Forall P parts -> P (Node root parts)) -> forall p, P p.
Proof.
  intros unknown node. fix recur 1. intros [from path | root parts]; [apply unknown | apply node].
  induction parts; constructor; [apply recur | assumption].
Qed.

Definition symbol_eq_dec (x y : symbol) : {x = y} + {x <> y}.
Proof. decide equality; auto using Nat.eq_dec, kind_eq_dec, head_eq_dec. Defined.

Fixpoint pattern_eq_dec (p q : pattern) : {p = q} + {p <> q}.
Proof.
  decide equality.
  - apply (list_eq_dec Nat.eq_dec).
  - decide equality; apply Nat.eq_dec.
  - apply (list_eq_dec pattern_eq_dec).
  - apply symbol_eq_dec.
Defined.

Definition is_same (p q : pattern) : bool := if pattern_eq_dec p q then true else false.

Lemma is_same_spec p q : reflect (p = q) (is_same p q).
Proof. unfold is_same. destruct (pattern_eq_dec p q); now constructor. Qed.

Lemma is_same_refl p : is_same p p = true.
Proof. now destruct (is_same_spec p p). Qed.

Notation name_pattern l := (Node (Of_Name l) []).
Notation label_pattern name arguments := (Node Of_Label [name; arguments]).

Definition apply_pattern (h : head) (parts : list pattern) : pattern :=
  match h with
  | Label l => label_pattern (name_pattern l) (Node Of_Arguments parts)
  | _ => Node (Of_Head h) parts
  end.

Fixpoint encode (T : typelike) : pattern :=
  match T with
  | Var k index => Node (Of_Var k index) []
  | Apply h Ss => apply_pattern h (map encode Ss)
  | Poly k effect body => Node (Of_Poly k) [encode effect; encode body]
  end.

Lemma map_injective {A B} (f : A -> B) xs :
  Forall (fun x => forall y, f x = f y -> x = y) xs -> forall ys, map f xs = map f ys -> xs = ys.
Proof.
  induction 1 as [| x xs first _ rest]; intros [| y ys] same; try easy.
  injection same as heads tails. f_equal; auto.
Qed.

Lemma encode_injective T : forall U, encode T = encode U -> T = U.
Proof.
  induction T as [k index | h Ss inner | k e A on_effect on_body] using typelike_induction;
    intros [k' index' | h' Ts | k' e' A'] same; cbn in same;
    try destruct h; try destruct h'; try discriminate; injection same; intros; subst;
    f_equal; eauto using map_injective.
Qed.

Lemma encode_all_injective Ss Ts : map encode Ss = map encode Ts -> Ss = Ts.
Proof. apply map_injective, Forall_forall. auto using encode_injective. Qed.

Lemma same_arguments_pattern Ss Ts :
  is_same (Node Of_Arguments (map encode Ss)) (Node Of_Arguments (map encode Ts)) = true -> Ss = Ts.
Proof.
  unfold is_same. destruct (pattern_eq_dec _ _) as [[= same] |]; [| easy].
  intros _. now apply encode_all_injective.
Qed.

(** Values for the unknowns. *)

Definition part (place : nat) (p : pattern) : pattern :=
  match p with
  | Unknown from path => Unknown from (path ++ [place])
  | Node _ parts => nth place parts (Node Of_Arguments [])
  end.

Definition follow (path : list nat) (p : pattern) := fold_left (fun p place => part place p) path p.

Definition environment := source -> pattern.

Fixpoint fill (env : environment) (p : pattern) : pattern :=
  match p with
  | Unknown from path => follow path (env from)
  | Node root parts => Node root (map (fill env) parts)
  end.

Lemma fill_part env place p : fill env (part place p) = part place (fill env p).
Proof.
  destruct p as [from path | root parts]; cbn.
  - unfold follow. now rewrite fold_left_app.
  - now rewrite <- (map_nth (fill env)).
Qed.

Lemma fill_fill env inner outer p : (forall from, fill env (inner from) = outer from) ->
  fill env (fill inner p) = fill outer p.
Proof.
  intros agree. induction p as [from path | root parts each] using pattern_induction; cbn.
  - rewrite <- agree. generalize (inner from).
    induction path as [| place path further]; intros p; [reflexivity |].
    cbn. now rewrite <- fill_part, <- further.
  - f_equal. rewrite map_map. now apply map_ext_Forall.
Qed.

(** Questions. *)

Inductive mask := Anything | Rooted (root : symbol) (parts : list mask).

Lemma mask_induction (P : mask -> Prop) : P Anything ->
  (forall root parts, Forall P parts -> P (Rooted root parts)) -> forall m, P m.
Proof.
  intros anything rooted. fix recur 1. intros [| root parts]; [apply anything | apply rooted].
  induction parts; constructor; [apply recur | assumption].
Qed.

(* Each test passes on the value at its place, and there are as many of each. *)
Fixpoint pass {A} (tests : list (A -> bool)) (values : list A) : bool :=
  match tests, values with
  | [], [] => true
  | test :: tests, value :: values => test value && pass tests values
  | _, _ => false
  end.

Fixpoint fits (m : mask) (p : pattern) : bool :=
  match m, p with
  | Anything, _ => true
  | Rooted root masks, Node other parts =>
      if symbol_eq_dec root other then pass (map fits masks) parts else false
  | Rooted _ _, Unknown _ _ => false
  end.

Lemma fits_fill env m : forall p, fits m p = true -> fits m (fill env p) = true.
Proof.
  induction m as [| root masks each] using mask_induction; [easy |].
  intros [from path | other parts]; cbn; [easy |]. destruct (symbol_eq_dec root other); [| easy].
  revert parts. induction each as [| m masks first _ rest]; intros [| p parts]; cbn; try easy.
  rewrite !andb_true_iff. intros [head tail]. auto.
Qed.

Inductive question :=
| Equal (p q : pattern)
| Matches (p : pattern) (m : mask)
| Below (p q : pattern).

Definition map_question (f : pattern -> pattern) (asked : question) : question :=
  match asked with
  | Equal p q => Equal (f p) (f q)
  | Matches p m => Matches (f p) m
  | Below p q => Below (f p) (f q)
  end.

Definition is_pattern_below (order : list (nat * nat)) (p q : pattern) : bool :=
  match p, q with name_pattern l, name_pattern m => is_below order l m | _, _ => is_same p q end.

(* A computation that may ask questions. Both answers always lead on, so it covers every case. *)
Inductive query (A : Type) := Answer (result : A) | Ask (asked : question) (next : bool -> query A).
Arguments Answer {A}.
Arguments Ask {A}.

Definition When {A} (asked : question) (yes no : query A) : query A :=
  Ask asked (fun is_yes => if is_yes then yes else no).

Fixpoint and_then {A B} (first : query A) (next : A -> query B) : query B :=
  match first with
  | Answer result => next result
  | Ask asked on => Ask asked (fun answer => and_then (on answer) next)
  end.

Fixpoint in_turn {A} (queries : list (query A)) : query (list A) :=
  match queries with
  | [] => Answer []
  | first :: others =>
      and_then first (fun x => and_then (in_turn others) (fun xs => Answer (x :: xs)))
  end.

(* A table, with these patterns for what it asks about. *)
Fixpoint asking_of {A} (inner : environment) (table : query A) : query A :=
  match table with
  | Answer result => Answer result
  | Ask asked on =>
    Ask (map_question (fill inner) asked) (fun is_yes => asking_of inner (on is_yes))
  end.

Section Answers.
Variables (order : list (nat * nat)).

Definition answer_to (env : environment) (asked : question) : bool :=
  match asked with
  | Equal p q => is_same (fill env p) (fill env q)
  | Matches p m => fits m (fill env p)
  | Below p q => is_pattern_below order (fill env p) (fill env q)
  end.

Fixpoint outcome {A} (env : environment) (work : query A) : A :=
  match work with
  | Answer result => result
  | Ask asked on => outcome env (on (answer_to env asked))
  end.

Lemma outcome_and_then {A B} env (first : query A) (next : A -> query B) :
  outcome env (and_then first next) = outcome env (next (outcome env first)).
Proof. induction first; cbn; auto. Qed.

Lemma outcome_in_turn {A} env (queries : list (query A)) :
  outcome env (in_turn queries) = map (outcome env) queries.
Proof.
  induction queries as [| first others rest]; cbn; [reflexivity |].
  now rewrite !outcome_and_then, rest.
Qed.

Lemma outcome_asking_of {A} env inner outer (table : query A) :
  (forall from, fill env (inner from) = outer from) ->
  outcome env (asking_of inner table) = outcome outer table.
Proof.
  intros agree. induction table as [result | asked on each]; cbn; [reflexivity |].
  rewrite each. destruct asked; cbn; now rewrite !(fill_fill env inner outer).
Qed.
End Answers.
