(* Types, labels and effects, which the paper calls typelikes, and what an algebra says about them.
   Every name is a number. *)
From Coq Require Import List Bool Arith.
Import ListNotations.

Inductive kind := Typ | Lab | Eff | Own (number : nat).

Inductive head :=
| Label (name : nat)
| Constructor (number : nat)     (* of effects *)
| Data (name : nat)              (* a named type, such as Int or List *)
| Constant (own number : nat)    (* of the kind [Own own] *)
| Arrow.

(* A variable is a de Bruijn index, with its kind. *)
Inductive typelike :=
| Var (k : kind) (index : nat)
| Apply (h : head) (arguments : list typelike)
| Poly (k : kind) (effect body : typelike).

Notation named name arguments := (Apply (Label name) arguments).
Notation arrow A effect B := (Apply Arrow [A; effect; B]).

Definition kind_of (S : typelike) : kind :=
  match S with
  | Var k _ => k
  | Apply (Label _) _ => Lab
  | Apply (Constructor _) _ => Eff
  | Apply (Constant own _) _ => Own own
  | Apply (Data _ | Arrow) _ | Poly _ _ _ => Typ
  end.

Definition is_variable (S : typelike) : bool := match S with Var _ _ => true | _ => false end.

Definition is_one_variable (Ss : list typelike) : bool :=
  match Ss with [T] => is_variable T | _ => false end.

(* A guard may put all the arguments of a label where one type belongs. Several are no type. *)
Definition as_one (Ss : list typelike) : typelike :=
  match Ss with [T] => T | _ => Poly Typ (Apply Arrow Ss) (Apply Arrow Ss) end.

Fixpoint rename (f : nat -> nat) (T : typelike) : typelike :=
  match T with
  | Var k index => Var k (f index)
  | Apply h arguments => Apply h (map (rename f) arguments)
  | Poly k effect body =>
      let inside index := match index with 0 => 0 | S outer => S (f outer) end in
      Poly k (rename inside effect) (rename inside body)
  end.

(* The same typelike under [count] more binders. *)
Definition shift (count : nat) : typelike -> typelike := rename (Nat.add count).

Definition substitution := kind -> nat -> typelike.

(* The same substitution under [count] more binders. *)
Definition under (count : nat) (sigma : substitution) : substitution :=
  fun k index => if index <? count then Var k index else shift count (sigma k (index - count)).

Fixpoint subst (sigma : substitution) (T : typelike) : typelike :=
  match T with
  | Var k index => sigma k index
  | Apply h arguments => Apply h (map (subst sigma) arguments)
  | Poly k effect body => Poly k (subst (under 1 sigma) effect) (subst (under 1 sigma) body)
  end.

(* Puts [values] for the innermost variables. *)
Definition putting (values : list typelike) : substitution :=
  fun k index => nth index values (Var k (index - length values)).

(* One call of concatenation: its two arguments and its result. *)
Definition call := (typelike * typelike * typelike)%type.

(* What an algebra file defines. *)
Record algebra := {
  (* The kinds of the arguments of each constructor, and how many constants each own kind has. *)
  constructors : list (list kind);
  constants : list nat;
  empty : typelike;
  single : typelike -> typelike;
  (* The instances of the rules, with their guards. *)
  rule : typelike -> typelike -> Prop;
  (* [case number inner (a, b, c)]: that case of concat matches a and b, and gives c if its inner
     calls have these results. *)
  case : nat -> list call -> call -> Prop;
  (* Each name with each name that is strictly above it. *)
  sublabels : list (nat * nat) }.

Definition is_below (order : list (nat * nat)) (l m : nat) : bool :=
  (l =? m) || existsb (fun pair => (fst pair =? l) && (snd pair =? m)) order.

(* L <: M *)
Definition sublabel (order : list (nat * nat)) (L M : typelike) : Prop :=
  L = M \/ exists l m Ss, L = named l Ss /\ M = named m Ss /\ is_below order l m = true.

(* The labels and variables that programs may use. A shape is a list of kinds of arguments. *)
Record language := {
  (* The kinds that programs abstract over. *)
  polymorphic : list kind;
  (* The names that have a fixed shape. *)
  listed_names : list (nat * list kind);
  (* All shapes that labels may have, unless they may have any. *)
  shapes : option (list (list kind));
  (* All labels without variables, unless there may be any. *)
  closed_scope : option (list typelike);
  (* All names of labels, unless they may have any. *)
  all_names : option (list nat) }.

Definition has_label (programs : language) (l : nat) (Ss : list typelike) : Prop :=
  (forall shape, In (l, shape) (listed_names programs) -> map kind_of Ss = shape) /\
  (forall all, shapes programs = Some all -> In (map kind_of Ss) all) /\
  (forall all, closed_scope programs = Some all ->
     exists sigma, (forall k index, kind_of (sigma k index) = k) /\
                   In (subst sigma (named l Ss)) all) /\
  (forall all, all_names programs = Some all -> In l all).
