(* What safety comes to. A closed program can go wrong in one way only: it reaches a call inside a
   nest of handlers and lifts that does not serve it. *)
From Coq Require Import List Bool Arith.
From Eacheck Require Import Settings Typelikes Calculus.
Import ListNotations.

Definition kind_eq_dec (k k' : kind) : {k = k'} + {k <> k'}.
Proof. repeat decide equality. Defined.

Definition head_eq_dec (h h' : head) : {h = h'} + {h <> h'}.
Proof. repeat decide equality. Defined.

Fixpoint typelike_eq_dec (S T : typelike) : {S = T} + {S <> T}.
Proof.
  decide equality; try apply Nat.eq_dec; try apply kind_eq_dec; try apply head_eq_dec.
  apply (list_eq_dec typelike_eq_dec).
Defined.

(* The empty effect has no variables, and [single] has none but those of its label. *)
Definition commutes_with_substitution (effects : algebra) : Prop :=
  forall sigma, subst sigma (empty effects) = empty effects /\
    forall L, subst sigma (single effects L) = single effects (subst sigma L).

Inductive frame := Handler (M : typelike) | Skipper (M : typelike).

Section Nests.
Variables (effects : algebra) (programs : language) (s : setting).

(* What a typelike of a program can become when the program runs. *)
Inductive comes_up : kind -> typelike -> Prop :=
| Comes_Up Delta T k sigma : kinded effects programs Delta T k ->
    incl Delta (polymorphic programs) ->
    (forall index k', nth_error Delta index = Some k' -> comes_up k' (sigma k' index)) ->
    comes_up k (subst sigma T).

Definition closes (Delta : list kind) (sigma : substitution) : Prop :=
  incl Delta (polymorphic programs) /\
  forall index k, nth_error Delta index = Some k -> comes_up k (sigma k index).

(* An instance of some a ⊙ b ~ c. It need not be true itself, unless the substitution law holds. *)
Inductive fact : typelike -> typelike -> typelike -> Prop :=
| Fact Delta sigma a b c : closes Delta sigma -> joins effects programs Delta a b c ->
    fact (subst sigma a) (subst sigma b) (subst sigma c).

(* The effects that a closed program may have inside a nest, whose innermost frame comes first. *)
Inductive allows : list frame -> typelike -> Prop :=
| Allows_Empty nest : allows nest (empty effects)
| Allows_Sub nest a rest b : allows nest b -> fact a rest b -> allows nest a
| Allows_Handling nest M outer inner : allows nest outer -> comes_up Lab M ->
    fact (single effects M) outer inner -> allows (Handler M :: nest) inner
| Allows_Lift nest M outer inner : has_lifts s = true -> allows nest outer -> comes_up Lab M ->
    fact (single effects M) inner outer -> allows (Skipper M :: nest) inner.

Definition arguments_of (L : typelike) : list typelike :=
  match L with Apply _ arguments => arguments | _ => [] end.

Definition same_arguments (L M : typelike) : bool :=
  if list_eq_dec typelike_eq_dec (arguments_of L) (arguments_of M) then true else false.

(* [catches], as a test. *)
Definition is_caught (L M : typelike) : bool :=
  match L, M with
  | named l _, named m _ => is_below (sublabels effects) l m && (is_erased s || same_arguments L M)
  | _, _ => false
  end.

(* The handlers that could catch a call of L and that no lift hides, innermost first. *)
Fixpoint in_force (L : typelike) (nest : list frame) : list typelike :=
  match nest with
  | [] => []
  | Handler M :: outer => if is_caught L M then M :: in_force L outer else in_force L outer
  | Skipper M :: outer => if is_caught L M then tl (in_force L outer) else in_force L outer
  end.

Definition serves (nest : list frame) (L : typelike) : bool :=
  match in_force L nest with M :: _ => same_arguments L M | [] => false end.

Definition no_nest_goes_wrong : Prop :=
  forall nest L, comes_up Lab L -> allows nest (single effects L) -> serves nest L = true.

End Nests.
