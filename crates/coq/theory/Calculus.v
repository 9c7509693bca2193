(* The calculus of ''Abstracting Effect Systems for Algebraic Effect Handlers'', for any algebra.
   Each rule has the name that it has there. *)
From Coq Require Import List Bool Arith.
From Eacheck Require Import Settings Typelikes.
Import ListNotations.

Definition has_lifts (s : setting) := match s with Lift | LiftErasure => true | _ => false end.
Definition is_erased (s : setting) := match s with Erasure | LiftErasure => true | _ => false end.

(** Syntax. A program may mix deep and shallow handlers. An operation goes by its place in the
    declaration of its label, and so does its clause in a handler. A value of the named type
    [Apply (Data d) As] is [Construct d vs], with a value of each of the types As. Unit, Bool and
    Int are such types, and using one for another is the way to get stuck on a base type. *)

Inductive depth := Deep | Shallow.

Inductive expr :=
| Name (x : nat)
| Fun (f x : nat) (body : expr)
| TFun (k : kind) (body : expr)
| Op (op : nat) (L : typelike) (Ts : list typelike)
| Construct (d : nat) (vs : list expr)
| App (v1 v2 : expr)
| TApp (v : expr) (T : typelike)
| Let (x : nat) (e1 e2 : expr)
| Match (v : expr) (d : nat) (xs : list nat) (body : expr)
| Handle (how : depth) (L : typelike) (e : expr) (h : handler)
| Lifted (L : typelike) (e : expr)
with handler :=
| Return (x : nat) (body : expr)
| Clause (binders : list kind) (p k : nat) (body : expr) (others : handler).

Fixpoint is_value (e : expr) : bool :=
  match e with
  | Name _ | Fun _ _ _ | TFun _ _ | Op _ _ _ => true
  | Construct _ vs => forallb is_value vs
  | _ => false
  end.

(* [forall binders. payload => reply]. The binders come before the parameters of the label. *)
Record operation := { binders : list kind; payload : typelike; reply : typelike }.
Record declaration := { parameters : list kind; operations : list operation }.
Definition effect_context := nat -> option declaration.

(** Substitution of typelikes, and of a value that has no free [Name]. *)

Fixpoint subst_types (sigma : substitution) (e : expr) : expr :=
  let inside := subst_types sigma in
  match e with
  | Name x => Name x
  | Fun f x body => Fun f x (inside body)
  | TFun k body => TFun k (subst_types (under 1 sigma) body)
  | Op op L Ts => Op op (subst sigma L) (map (subst sigma) Ts)
  | Construct d vs => Construct d (map inside vs)
  | App v1 v2 => App (inside v1) (inside v2)
  | TApp v T => TApp (inside v) (subst sigma T)
  | Let x e1 e2 => Let x (inside e1) (inside e2)
  | Match v d xs body => Match (inside v) d xs (inside body)
  | Handle how L e h => Handle how (subst sigma L) (inside e) (subst_types_in sigma h)
  | Lifted L e => Lifted (subst sigma L) (inside e)
  end
with subst_types_in (sigma : substitution) (h : handler) : handler :=
  match h with
  | Return x body => Return x (subst_types sigma body)
  | Clause Ks p k body others =>
      Clause Ks p k (subst_types (under (length Ks) sigma) body) (subst_types_in sigma others)
  end.

Definition shift_types (count : nat) := subst_types (fun k index => Var k (count + index)).

Definition is_among (x : nat) (names : list nat) := existsb (Nat.eqb x) names.

(* e[v/x] *)
Fixpoint put (x : nat) (v e : expr) : expr :=
  match e with
  | Name y => if x =? y then v else e
  | Fun f y body => Fun f y (if is_among x [y; f] then body else put x v body)
  | TFun k body => TFun k (put x (shift_types 1 v) body)
  | Op _ _ _ => e
  | Construct d vs => Construct d (map (put x v) vs)
  | App v1 v2 => App (put x v v1) (put x v v2)
  | TApp v1 T => TApp (put x v v1) T
  | Let y e1 e2 => Let y (put x v e1) (if is_among x [y] then e2 else put x v e2)
  | Match v1 d ys body => Match (put x v v1) d ys (if is_among x ys then body else put x v body)
  | Handle how L e h => Handle how L (put x v e) (put_in x v h)
  | Lifted L e => Lifted L (put x v e)
  end
with put_in (x : nat) (v : expr) (h : handler) : handler :=
  match h with
  | Return y body => Return y (if is_among x [y] then body else put x v body)
  | Clause Ks p k body others =>
      Clause Ks p k (if is_among x [k; p] then body else put x (shift_types (length Ks) v) body)
        (put_in x v others)
  end.

(* One after the other, so that an earlier name hides a later one. *)
Definition put_all (bindings : list (nat * expr)) (e : expr) : expr :=
  fold_left (fun e binding => put (fst binding) (snd binding) e) bindings e.

Inductive context :=
| Hole
| InLet (x : nat) (E : context) (e : expr)
| InHandle (how : depth) (L : typelike) (E : context) (h : handler)
| InLift (L : typelike) (E : context).

Fixpoint plug (E : context) (e : expr) : expr :=
  match E with
  | Hole => e
  | InLet x E e2 => Let x (plug E e) e2
  | InHandle how L E h => Handle how L (plug E e) h
  | InLift L E => Lifted L (plug E e)
  end.

Fixpoint return_clause (h : handler) : nat * expr :=
  match h with Return x body => (x, body) | Clause _ _ _ _ others => return_clause others end.

(* The names of the payload and the continuation, and the body. *)
Fixpoint clause (op : nat) (h : handler) : option (nat * nat * expr) :=
  match h, op with
  | Return _ _, _ => None
  | Clause _ p k body _, 0 => Some (p, k, body)
  | Clause _ _ _ _ others, S earlier => clause earlier others
  end.

Section Rules.
Variables (effects : algebra) (programs : language) (s : setting).

(** Reduction. *)

(* A handler for M catches a call of L, and a lift of M sends it one handler further out. *)
Definition catches (L M : typelike) : Prop :=
  exists l Ss m Ts, L = named l Ss /\ M = named m Ts /\
    is_below (sublabels effects) l m = true /\ (is_erased s = true \/ Ss = Ts).

(* n-free(L, E): a call of L in the hole of E skips n of the handlers around E. *)
Inductive free (L : typelike) : nat -> context -> Prop :=
| Free_Hole : free L 0 Hole
| Free_Let n x E e : free L n E -> free L n (InLet x E e)
| Free_Handle n how M E h : free L (S n) E -> catches L M -> free L n (InHandle how M E h)
| Free_Other_Handle n how M E h : free L n E -> ~ catches L M -> free L n (InHandle how M E h)
| Free_Lift n M E : free L n E -> catches L M -> free L (S n) (InLift M E)
| Free_Other_Lift n M E : free L n E -> ~ catches L M -> free L n (InLift M E).

(* fun z -> E[z] *)
Definition continuation (E : context) : expr := Fun 0 1 (plug E (Name 1)).

Inductive reduces : expr -> expr -> Prop :=
| R_App f x e v : is_value v = true ->
    reduces (App (Fun f x e) v) (put_all [(x, v); (f, Fun f x e)] e)
| R_TApp k e T : reduces (TApp (TFun k e) T) (subst_types (putting [T]) e)
| R_Let x v e : is_value v = true -> reduces (Let x v e) (put x v e)
| R_Match d vs xs e : forallb is_value vs = true -> length xs = length vs ->
    reduces (Match (Construct d vs) d xs e) (put_all (combine xs vs) e)
| R_Lift L v : is_value v = true -> reduces (Lifted L v) v
| R_Handle1 how L v h x e : is_value v = true -> return_clause h = (x, e) ->
    reduces (Handle how L v h) (put x v e)
| R_Handle2 M E op L Ts v h p k e : is_erased s = false ->
    is_value v = true -> catches L M -> free L 0 E -> clause op h = Some (p, k, e) ->
    reduces (Handle Deep M (plug E (App (Op op L Ts) v)) h)
      (put_all [(k, continuation (InHandle Deep M E h)); (p, v)] (subst_types (putting Ts) e))
| R_Handle2' M E op L Ts v h p k e : is_erased s = true ->
    is_value v = true -> catches L M -> free L 0 E -> clause op h = Some (p, k, e) ->
    reduces (Handle Deep M (plug E (App (Op op L Ts) v)) h)
      (put_all [(k, continuation (InHandle Deep M E h)); (p, v)] (subst_types (putting Ts) e))
| R_SHandle M E op L Ts v h p k e :
    is_value v = true -> catches L M -> free L 0 E -> clause op h = Some (p, k, e) ->
    reduces (Handle Shallow M (plug E (App (Op op L Ts) v)) h)
      (put_all [(k, continuation E); (p, v)] (subst_types (putting Ts) e)).

Inductive step : expr -> expr -> Prop :=
| E_Eval E e e' : reduces e e' -> step (plug E e) (plug E e').

Inductive steps : expr -> expr -> Prop :=
| Steps_Stay e : steps e e
| Steps_On e e' e'' : step e e' -> steps e' e'' -> steps e e''.

(** Kinding. Delta has the kinds of the variables. The paper's K-Cons has a case for each head. *)

Inductive kinded : list kind -> typelike -> kind -> Prop :=
| K_Var Delta k index : nth_error Delta index = Some k -> kinded Delta (Var k index) k
| K_Cons_Label Delta l Ss Ks : has_label programs l Ss -> Forall2 (kinded Delta) Ss Ks ->
    kinded Delta (named l Ss) Lab
| K_Cons_Effect Delta F Ss Ks : nth_error (constructors effects) F = Some Ks ->
    Forall2 (kinded Delta) Ss Ks -> kinded Delta (Apply (Constructor F) Ss) Eff
| K_Cons_Data Delta d As : Forall2 (kinded Delta) As (map (fun _ => Typ) As) ->
    kinded Delta (Apply (Data d) As) Typ
| K_Cons_Constant Delta own number : number < nth own (constants effects) 0 ->
    kinded Delta (Apply (Constant own number) []) (Own own)
| K_Fun Delta A e B : kinded Delta A Typ -> kinded Delta e Eff -> kinded Delta B Typ ->
    kinded Delta (arrow A e B) Typ
| K_Poly Delta k e A : In k (polymorphic programs) ->
    kinded (k :: Delta) e Eff -> kinded (k :: Delta) A Typ -> kinded Delta (Poly k e A) Typ.

(** The same without a context: a variable may stand wherever programs abstract over its kind. *)

Definition takes (h : head) (Ss : list typelike) : Prop :=
  match h with
  | Label l => has_label programs l Ss
  | Constructor F => nth_error (constructors effects) F = Some (map kind_of Ss)
  | Data _ => map kind_of Ss = map (fun _ => Typ) Ss
  | Constant own number => Ss = [] /\ number < nth own (constants effects) 0
  | Arrow => map kind_of Ss = [Typ; Eff; Typ]
  end.

Inductive in_language : typelike -> Prop :=
| Has_Var k index : In k (polymorphic programs) -> in_language (Var k index)
| Has_Apply h Ss : takes h Ss -> Forall in_language Ss -> in_language (Apply h Ss)
| Has_Poly k e A : In k (polymorphic programs) -> kind_of e = Eff -> kind_of A = Typ ->
    in_language e -> in_language A -> in_language (Poly k e A).

Definition belongs (k : kind) (T : typelike) : Prop := in_language T /\ kind_of T = k.

(** The effect algebra: the least equivalence that has the rules and that every constructor keeps,
    and concatenation by the first case that matches. *)

Inductive equiv : typelike -> typelike -> Prop :=
| By_Rule a b : rule effects a b -> belongs Eff a -> belongs Eff b -> equiv a b
| By_Reflexivity a : equiv a a
| By_Symmetry a b : equiv a b -> equiv b a
| By_Transitivity a b c : equiv a b -> equiv b c -> equiv a c
| By_Congruence F before a b after : equiv a b ->
    nth_error (nth F (constructors effects) []) (length before) = Some Eff ->
    equiv (Apply (Constructor F) (before ++ a :: after))
          (Apply (Constructor F) (before ++ b :: after)).

Inductive concat : call -> Prop :=
| By_Case number inner a b c : case effects number inner (a, b, c) ->
    (forall earlier inner' c', earlier < number -> ~ case effects earlier inner' (a, b, c')) ->
    Forall concat inner -> Forall (belongs Eff) [a; b; c] -> concat (a, b, c).

(* a ⊙ b ~ c, for three effects over Delta. *)
Definition joins (Delta : list kind) (a b c : typelike) : Prop :=
  Forall (fun e => kinded Delta e Eff) [a; b; c] /\
  exists whole, concat (a, b, whole) /\ equiv whole c.

(* a ⧀ b. The first two cases follow from the unit law. With them, [safe] does not rest on it. *)
Definition subeffect (Delta : list kind) (a b : typelike) : Prop :=
  a = b \/ a = empty effects \/ exists rest, joins Delta a rest b.

(** Typing. *)

Inductive subtype : list kind -> typelike -> typelike -> Prop :=
| ST_Refl Delta A : subtype Delta A A
| ST_Fun Delta A1 e1 B1 A2 e2 B2 : subtype Delta A2 A1 -> subcomputation Delta B1 e1 B2 e2 ->
    subtype Delta (arrow A1 e1 B1) (arrow A2 e2 B2)
| ST_Poly Delta k A1 e1 A2 e2 : In k (polymorphic programs) ->
    subcomputation (k :: Delta) A1 e1 A2 e2 -> subtype Delta (Poly k e1 A1) (Poly k e2 A2)
with subcomputation : list kind -> typelike -> typelike -> typelike -> typelike -> Prop :=
| ST_Comp Delta A e1 B e2 : subtype Delta A B -> subeffect Delta e1 e2 ->
    subcomputation Delta A e1 B e2.

(* The types of the names. The first entry for a name counts. *)
Definition typing_context := list (nat * typelike).

Fixpoint lookup (x : nat) (Gamma : typing_context) : option typelike :=
  match Gamma with [] => None | (y, A) :: rest => if x =? y then Some A else lookup x rest end.

Definition shift_context (count : nat) (Gamma : typing_context) : typing_context :=
  map (fun entry => (fst entry, shift count (snd entry))) Gamma.

(* The variables that a clause binds. *)
Definition bound (Ks : list kind) : list typelike :=
  map (fun entry => Var (fst entry) (snd entry)) (combine Ks (seq 0 (length Ks))).

Variable Xi : effect_context.

(* A label of the language, with the arguments that its declaration asks for. *)
Definition declared (Delta : list kind) (l : nat) (Ss : list typelike) (ops : list operation) :=
  exists Ks, Xi l = Some {| parameters := Ks; operations := ops |} /\
    Forall2 (kinded Delta) Ss Ks /\ has_label programs l Ss.

Local Notation pure := (empty effects).

(* Delta; Gamma ⊢ e : A | effect *)
Inductive typed : list kind -> typing_context -> expr -> typelike -> typelike -> Prop :=
| T_Var Delta Gamma x A : lookup x Gamma = Some A -> typed Delta Gamma (Name x) A pure
| T_Abs Delta Gamma f x e A effect B :
    typed Delta ((x, A) :: (f, arrow A effect B) :: Gamma) e B effect ->
    typed Delta Gamma (Fun f x e) (arrow A effect B) pure
| T_App Delta Gamma v1 v2 A effect B : is_value v1 = true -> is_value v2 = true ->
    typed Delta Gamma v1 (arrow A effect B) pure -> typed Delta Gamma v2 A pure ->
    typed Delta Gamma (App v1 v2) B effect
| T_TAbs Delta Gamma k e A effect : In k (polymorphic programs) ->
    typed (k :: Delta) (shift_context 1 Gamma) e A effect ->
    typed Delta Gamma (TFun k e) (Poly k effect A) pure
| T_TApp Delta Gamma v k A effect T : is_value v = true ->
    typed Delta Gamma v (Poly k effect A) pure -> kinded Delta T k ->
    typed Delta Gamma (TApp v T) (subst (putting [T]) A) (subst (putting [T]) effect)
| T_Let Delta Gamma x e1 e2 A B effect :
    typed Delta Gamma e1 A effect -> typed Delta ((x, A) :: Gamma) e2 B effect ->
    typed Delta Gamma (Let x e1 e2) B effect
| T_Sub Delta Gamma e A effect A' effect' :
    typed Delta Gamma e A effect -> subcomputation Delta A effect A' effect' ->
    typed Delta Gamma e A' effect'
| T_Op Delta Gamma op l Ss ops signature Ts :
    declared Delta l Ss ops -> nth_error ops op = Some signature ->
    Forall2 (kinded Delta) Ts (binders signature) ->
    typed Delta Gamma (Op op (named l Ss) Ts)
      (arrow (subst (putting (Ts ++ Ss)) (payload signature)) (single effects (named l Ss))
             (subst (putting (Ts ++ Ss)) (reply signature))) pure
| T_Handling Delta Gamma l Ss ops e h A inner B outer :
    declared Delta l Ss ops -> typed Delta Gamma e A inner ->
    handles Delta Gamma Ss ops h A B outer B outer ->
    joins Delta (single effects (named l Ss)) outer inner ->
    typed Delta Gamma (Handle Deep (named l Ss) e h) B outer
| T_SHandling Delta Gamma l Ss ops e h A inner B outer :
    declared Delta l Ss ops -> typed Delta Gamma e A inner ->
    handles Delta Gamma Ss ops h A B outer A inner ->
    joins Delta (single effects (named l Ss)) outer inner ->
    typed Delta Gamma (Handle Shallow (named l Ss) e h) B outer
| T_Lift Delta Gamma L e A inner outer : has_lifts s = true ->
    typed Delta Gamma e A inner -> kinded Delta L Lab ->
    joins Delta (single effects L) inner outer ->
    typed Delta Gamma (Lifted L e) A outer
| T_Construct Delta Gamma d vs As : forallb is_value vs = true ->
    Forall2 (fun v A => typed Delta Gamma v A pure) vs As ->
    typed Delta Gamma (Construct d vs) (Apply (Data d) As) pure
| T_Match Delta Gamma v d xs As e B effect : is_value v = true ->
    typed Delta Gamma v (Apply (Data d) As) pure -> length xs = length As ->
    typed Delta (combine xs As ++ Gamma) e B effect ->
    typed Delta Gamma (Match v d xs e) B effect

(* [handles Delta Gamma Ss ops h A B effect C resumed]: h has a clause for each of the operations
   of a label with the arguments Ss, and turns A into B | effect. Its continuations give
   C | resumed. That is all in which SH-Return and SH-Op differ from these two rules. *)
with handles : list kind -> typing_context -> list typelike -> list operation -> handler ->
    typelike -> typelike -> typelike -> typelike -> typelike -> Prop :=
| H_Return Delta Gamma Ss x e A B effect C resumed :
    typed Delta ((x, A) :: Gamma) e B effect ->
    handles Delta Gamma Ss [] (Return x e) A B effect C resumed
| H_Op Delta Gamma Ss signature ops p k e others A B effect C resumed :
    let Ks := binders signature in
    let outer := shift (length Ks) in
    let instance := subst (putting (bound Ks ++ map outer Ss)) in
    handles Delta Gamma Ss ops others A B effect C resumed ->
    typed (Ks ++ Delta)
      ((k, arrow (instance (reply signature)) (outer resumed) (outer C)) ::
       (p, instance (payload signature)) :: shift_context (length Ks) Gamma)
      e (outer B) (outer effect) ->
    handles Delta Gamma Ss (signature :: ops) (Clause Ks p k e others) A B effect C resumed.

(* The signatures are well kinded, and a sublabel has the declaration of its parent. *)
Definition proper : Prop :=
  (forall l Ks ops signature, Xi l = Some {| parameters := Ks; operations := ops |} ->
     In signature ops ->
     incl (binders signature) (polymorphic programs) /\
     kinded (binders signature ++ Ks) (payload signature) Typ /\
     kinded (binders signature ++ Ks) (reply signature) Typ) /\
  (forall l m child parent, is_below (sublabels effects) l m = true ->
     Xi l = Some child -> Xi m = Some parent -> child = parent).

End Rules.

(* Type-and-effect safety. A closed program with the empty effect never gets stuck: whatever it
   reduces to is a value, or takes a step. In particular every call meets a handler. *)
Definition safe (effects : algebra) (programs : language) (s : setting) : Prop :=
  forall Xi e A e', proper effects programs Xi ->
    typed effects programs s Xi [] [] e A (empty effects) -> steps effects s e e' ->
    is_value e' = true \/ exists e'', step effects s e' e''.
