(* The laws and the safety conditions of the paper, for the effects of a language. *)
From Coq Require Import List Bool Arith.
From Eacheck Require Import Typelikes Calculus.
Import ListNotations.

(* The typelikes of the language as one type for each kind, with the algebra as functions on them.
   Any two presentations differ in their names only. *)
Record presentation (effects : algebra) (programs : language) := {
  Member : kind -> Set;
  written {k} : Member k -> typelike;
  written_once k (x y : Member k) : written x = written y -> x = y;
  all_members k T : belongs effects programs k T <-> exists x : Member k, written x = T;
  the_empty : Member Eff;
  the_single : Member Lab -> Member Eff;
  the_concat : Member Eff -> Member Eff -> option (Member Eff);
  the_order : Member Lab -> Member Lab -> bool;
  empty_is : written the_empty = empty effects;
  single_is L : written (the_single L) = single effects (written L);
  concat_is a b c :
    the_concat a b = Some c <-> concat effects programs (written a, written b, written c);
  order_is L M : the_order L M = true <-> sublabel (sublabels effects) (written L) (written M) }.

Arguments Member {effects programs}.
Arguments written {effects programs p k}.
Arguments the_empty {effects programs}.
Arguments the_single {effects programs}.
Arguments the_concat {effects programs}.
Arguments the_order {effects programs}.

Definition bind {A B} (x : option A) (f : A -> option B) :=
  match x with Some a => f a | None => None end.

Section Stated.
Context {effects : algebra} {programs : language} (P : presentation effects programs).
Local Notation label := (Member P Lab).
Local Notation eff := (Member P Eff).
Local Notation empty := (the_empty P).
Local Notation single := (the_single P).
Local Notation concat := (the_concat P).

Definition equivalent (a b : eff) : Prop := equiv effects programs (written a) (written b).
Local Notation equiv := equivalent.

(* A label without its arguments. A variable is its own name. *)
Definition name (L : label) := match written L with Apply h _ => Apply h [] | other => other end.
Definition same_name (L M : label) : Prop := name L = name M.

(* Not L <: M *)
Definition unrelated (L M : label) : Prop :=
  match sublabels effects with [] => L <> M | _ => the_order P L M = false end.

(* a is a subeffect of b. *)
Definition below a b := exists c e, concat a c = Some e /\ equiv e b.

Fixpoint prefix (ls : list label) (e : eff) : option eff :=
  match ls with
  | [] => Some e
  | l :: rest => match prefix rest e with Some t => concat (single l) t | None => None end
  end.

(** The safety conditions. *)

Definition Nonempty := forall L, ~ below (single L) empty.

Definition Preservation := forall L M e e' m,
  below (single L) e -> concat (single M) e' = Some m -> equiv m e -> unrelated L M ->
  below (single L) e'.

Definition Removal := forall L ls e1 e2 a b,
  ~ In L ls -> concat (single L) e1 = Some a -> prefix (ls ++ [L]) e2 = Some b -> equiv a b ->
  exists c, prefix ls e2 = Some c /\ equiv e1 c.

Definition Uniqueness := forall L M e,
  same_name L M -> below (single L) e -> below (single M) e -> L = M.

(** The laws of a partial monoid. Two results agree if they are equivalent, or both undefined. *)

Definition agree (x y : option eff) : Prop :=
  match x, y with Some a, Some b => equiv a b | None, None => True | _, _ => False end.

Definition Unit := forall a, agree (concat a empty) (Some a) /\ agree (concat empty a) (Some a).

Definition Associativity := forall a b c,
  agree (bind (concat a b) (fun x => concat x c)) (bind (concat b c) (concat a)).

Definition Congruence := forall a b c,
  equiv a b -> agree (concat a c) (concat b c) /\ agree (concat c a) (concat c b).

(* sigma puts a typelike of the language for each variable, of the kind of that variable. *)
Definition is_substitution (sigma : substitution) : Prop :=
  forall k index, In k (polymorphic programs) -> belongs effects programs k (sigma k index).

Definition turns (sigma : substitution) (a a' : eff) := subst sigma (written a) = written a'.

Definition Substitution := forall sigma a b a' b',
  is_substitution sigma -> turns sigma a a' -> turns sigma b b' ->
  (equiv a b -> equiv a' b') /\
  (forall c c', concat a b = Some c -> turns sigma c c' -> agree (concat a' b') (Some c')).

End Stated.
