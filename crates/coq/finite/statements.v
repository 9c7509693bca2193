(* a is a subeffect of b. *)
Definition below a b := exists c e, concat a c = Some e /\ equiv e b.
Fixpoint prefix (ls : list label) (e : eff) : option eff :=
  match ls with [] => Some e | l :: rest => match prefix rest e with Some t => concat (single l) t | None => None end end.

(* The safety conditions of "Abstracting Effect Systems for Algebraic Effect Handlers". *)
Definition Nonempty := forall L, ~ below (single L) empty.
Definition Preservation := forall L M e e' m,
  below (single L) e -> concat (single M) e' = Some m -> equiv m e -> L <> M -> below (single L) e'.
Definition Removal := forall L ls e1 e2 a b,
  ~ In L ls -> concat (single L) e1 = Some a -> prefix (ls ++ [L]) e2 = Some b -> equiv a b ->
  exists c, prefix ls e2 = Some c /\ equiv e1 c.
Definition Uniqueness := forall L M e, same_name L M -> below (single L) e -> below (single M) e -> L = M.

(* The laws of a partial monoid. Two results agree if they are equivalent, or both undefined. *)
Definition agree (x y : option eff) : Prop :=
  match x, y with Some a, Some b => equiv a b | None, None => True | _, _ => False end.
Definition Unit := forall a, agree (concat a empty) (Some a) /\ agree (concat empty a) (Some a).
Definition Associativity := forall a b c, agree (bind (concat a b) (fun x => concat x c)) (bind (concat b c) (concat a)).
Definition Congruence := forall a b c, equiv a b -> agree (concat a c) (concat b c) /\ agree (concat c a) (concat c b).
