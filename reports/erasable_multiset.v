(* Erasable multisets: Only labels of different names swap; repetition counts.

   Written by eacheck for Coq 8.16. Safe says that no well-typed program gets stuck, for all labels of
   the language. The algebra, the calculus and the statements come first.

   Theorem core_safe : Safe Core.
   Theorem lift_safe : Safe Lift.
   Theorem erasure_safe : Safe Erasure.
   Theorem lift_erasure_safe : Safe LiftErasure.

   The laws and conditions cover effects of every size over the scope's labels Exc, Choice, Writer
   Int, Writer Bool and ι1, with the effect variables ρ1 and ρ2. Where eacheck says `for any
   labels`, the step from these to all others is not checked here.

   Theorem unit : Unit.
   Theorem associativity : Associativity.
   Theorem congruence : Congruence.
   No theorem on substitution: eacheck finds it proved; it has no statement here.
   Theorem nonempty : Nonempty.
   Theorem preservation : Preservation.
   Theorem removal : Removal.
   Theorem uniqueness : Uniqueness. *)

From Coq Require Import List Bool Arith Lia Setoid Morphisms Wf_nat.
Import ListNotations.

(* Which constructs programs have, and how a call finds its handler. *)
Inductive setting := Core | Lift | Erasure | LiftErasure.

Module Typelikes.
(* Types, labels and effects, which the paper calls typelikes, and what an algebra says about them.
   Every name is a number. *)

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
  closed_scope : option (list typelike) }.

Definition has_label (programs : language) (l : nat) (Ss : list typelike) : Prop :=
  (forall shape, In (l, shape) (listed_names programs) -> map kind_of Ss = shape) /\
  (forall all, shapes programs = Some all -> In (map kind_of Ss) all) /\
  (forall all, closed_scope programs = Some all ->
     exists sigma, (forall k index, kind_of (sigma k index) = k) /\
                   In (subst sigma (named l Ss)) all).
End Typelikes.

(* The algebra, for all labels. *)
Module Algebra.
Import Typelikes.

Notation Label_Exc := 0 (only parsing).
Notation Label_Choice := 1 (only parsing).
Notation Label_Writer := 2 (only parsing).
Notation Type_Int := 0 (only parsing).
Notation Type_Bool := 1 (only parsing).
Notation Eff_Empty := (Apply (Constructor 0) []). (* {} *)
Notation Eff_Single x1 := (Apply (Constructor 1) [x1]). (* {_} *)
Notation Eff_Concat x1 x2 := (Apply (Constructor 2) [x1; x2]). (* _ ⊔ _ *)

Definition order : list (nat * nat) := [].

Inductive is_rule : typelike -> typelike -> Prop :=
(* left-unit: {} ⊔ a ~ a *)
| Rule_left_unit (a : typelike) : is_rule (Eff_Concat Eff_Empty a) a
(* right-unit: a ⊔ {} ~ a *)
| Rule_right_unit (a : typelike) : is_rule (Eff_Concat a Eff_Empty) a
(* associative: a ⊔ b ⊔ c ~ a ⊔ (b ⊔ c) *)
| Rule_associative (a b c : typelike) : is_rule (Eff_Concat (Eff_Concat a b) c) (Eff_Concat a
    (Eff_Concat b c))
(* swap: {l S} ⊔ {m T} ~ {m T} ⊔ {l S} if l != m *)
| Rule_swap (l : nat) (S' : list typelike) (m : nat) (T : list typelike) : l <> m -> is_rule
    (Eff_Concat (Eff_Single (named l S')) (Eff_Single (named m T))) (Eff_Concat (Eff_Single (named
    m T)) (Eff_Single (named l S'))).

Inductive is_case : nat -> list call -> call -> Prop :=
| Case_0 (a b : typelike) : is_case 0 [] (a, b, Eff_Concat a b).

Definition effects : algebra := {|
  constructors := [[]; [Lab]; [Eff; Eff]];
  constants := [];
  empty := Eff_Empty;
  single := fun L => Eff_Single L;
  rule := is_rule; case := is_case; sublabels := order |}.

Definition file_language : language := {|
  polymorphic := [Typ; Lab; Eff];
  listed_names := [(Label_Exc, []); (Label_Choice, []); (Label_Writer, [Typ])];
  shapes := Some [[]; [Typ]];
  closed_scope := None |}.

Definition any_language : language := {|
  polymorphic := [Typ; Lab; Eff];
  listed_names := [];
  shapes := None;
  closed_scope := None |}.

(* A claim of safety covers every language that has what its proof assumed. *)
Definition language_of (s : setting) : language := match s with | Core => any_language
  | Lift => any_language | Erasure => any_language | LiftErasure => any_language end.
End Algebra.

Module Calculus.
Import Typelikes.

(* The calculus of ''Abstracting Effect Systems for Algebraic Effect Handlers'', for any algebra.
   Each rule has the name that it has there. *)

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

(** The effect algebra: the least equivalence that has the rules and that every constructor keeps,
    and concatenation by the first case that matches. *)

Inductive equiv (Delta : list kind) : typelike -> typelike -> Prop :=
| By_Rule a b : rule effects a b -> kinded Delta a Eff -> kinded Delta b Eff -> equiv Delta a b
| By_Reflexivity a : equiv Delta a a
| By_Symmetry a b : equiv Delta a b -> equiv Delta b a
| By_Transitivity a b c : equiv Delta a b -> equiv Delta b c -> equiv Delta a c
| By_Congruence F before a b after : equiv Delta a b ->
    nth_error (nth F (constructors effects) []) (length before) = Some Eff ->
    equiv Delta (Apply (Constructor F) (before ++ a :: after))
                (Apply (Constructor F) (before ++ b :: after)).

Inductive concat (Delta : list kind) : call -> Prop :=
| By_Case number inner a b c : case effects number inner (a, b, c) ->
    (forall earlier inner' c', earlier < number -> ~ case effects earlier inner' (a, b, c')) ->
    Forall (concat Delta) inner -> Forall (fun e => kinded Delta e Eff) [a; b; c] ->
    concat Delta (a, b, c).

(* a ⊙ b ~ c. On its way a derivation may use further variables. *)
Definition joins (Delta : list kind) (a b c : typelike) : Prop :=
  exists whole further, concat Delta (a, b, whole) /\ kinded Delta c Eff /\
    incl further (polymorphic programs) /\ equiv (Delta ++ further) whole c.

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
End Calculus.

(* Every closed program of the language that has the empty effect in this setting, with deep or
   shallow handlers, never gets stuck. *)
Definition Safe (s : setting) : Prop := Calculus.safe Algebra.effects (Algebra.language_of s) s.

(* The algebra again, over the labels of its scope, for the laws and conditions. *)
Module Scope.
Inductive label : Set := | Exc | Choice | Writer_Int (* Writer Int *)
  | Writer_Bool (* Writer Bool *) | ι1.
Definition name (L : label) : nat := match L with | Exc => 0 | Choice => 1
  | Writer_Int | Writer_Bool => 2 | ι1 => 3 end.
Definition same_name (L M : label) : Prop := name L = name M.
Definition is_named (L : label) : bool := match L with
  | Exc | Choice | Writer_Int | Writer_Bool => true | ι1 => false end.

Inductive eff : Set :=
| Empty : eff (* {} *)
| Single : label -> eff (* {_} *)
| Concat : eff -> eff -> eff (* _ ⊔ _ *)
| ρ1 | ρ2.

Inductive equiv : eff -> eff -> Prop :=
| equiv_refl a : equiv a a
| equiv_sym a b : equiv a b -> equiv b a
| equiv_trans a b c : equiv a b -> equiv b c -> equiv a c
| inside_Concat a1 a2 b1 b2 : equiv a1 b1 -> equiv a2 b2 -> equiv (Concat a1 a2) (Concat b1 b2)
(* left-unit: {} ⊔ a ~ a *)
| left_unit (a : eff) : equiv (Concat Empty a) a
(* right-unit: a ⊔ {} ~ a *)
| right_unit (a : eff) : equiv (Concat a Empty) a
(* associative: (a ⊔ b) ⊔ c ~ a ⊔ (b ⊔ c) *)
| associative (a b c : eff) : equiv (Concat (Concat a b) c) (Concat a (Concat b c))
(* swap: {l S} ⊔ {m T} ~ {m T} ⊔ {l S} if l != m *)
| swap (l_S m_T : label) : is_named l_S = true -> is_named m_T = true -> name l_S <> name m_T ->
    equiv (Concat (Single l_S) (Single m_T)) (Concat (Single m_T) (Single l_S)).

Definition empty : eff := Empty.
Definition single (L : label) : eff := Single L.
Definition bind {A B} (x : option A) (f : A -> option B) := match x with Some a => f a | None => None end.
Definition concat (a b : eff) : option eff := Some (Concat a b).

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
End Scope.

(* All that follows is proof, which Coq checks. The theorems are at the end. *)

Module Theory.
Import Typelikes Calculus.

(* What safety comes to. A closed program can go wrong in one way only: it reaches a call inside a
   nest of handlers and lifts that does not serve it. *)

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

(* Induction on typelikes and on their kinding, and how substitutions compose. *)

Lemma typelike_induction (P : typelike -> Prop) :
  (forall k index, P (Var k index)) ->
  (forall h arguments, Forall P arguments -> P (Apply h arguments)) ->
  (forall k effect body, P effect -> P body -> P (Poly k effect body)) ->
  forall T, P T.
Proof.
  intros on_var on_apply on_poly. fix recurse 1. intros [k index | h arguments | k effect body].
  - apply on_var.
  - apply on_apply. induction arguments as [|T rest IH]; constructor; [apply recurse | exact IH].
  - apply on_poly; apply recurse.
Qed.

Lemma Forall2_weaken {X Y} (P Q : X -> Y -> Prop) :
  (forall x y, P x y -> Q x y) -> forall xs ys, Forall2 P xs ys -> Forall2 Q xs ys.
Proof. intros weaken xs ys all. induction all; constructor; auto. Defined.

Section Induction.
Variables (effects : algebra) (programs : language).
Local Notation K := (kinded effects programs).

Lemma kinded_induction (P : list kind -> typelike -> kind -> Prop) :
  (forall Delta k index, nth_error Delta index = Some k -> P Delta (Var k index) k) ->
  (forall Delta l Ss Ks, has_label programs l Ss ->
     Forall2 (K Delta) Ss Ks -> Forall2 (P Delta) Ss Ks -> P Delta (named l Ss) Lab) ->
  (forall Delta F Ss Ks, nth_error (constructors effects) F = Some Ks ->
     Forall2 (K Delta) Ss Ks -> Forall2 (P Delta) Ss Ks ->
     P Delta (Apply (Constructor F) Ss) Eff) ->
  (forall Delta d As, Forall2 (K Delta) As (map (fun _ => Typ) As) ->
     Forall2 (P Delta) As (map (fun _ => Typ) As) -> P Delta (Apply (Data d) As) Typ) ->
  (forall Delta own number, number < nth own (constants effects) 0 ->
     P Delta (Apply (Constant own number) []) (Own own)) ->
  (forall Delta A e B, K Delta A Typ -> P Delta A Typ -> K Delta e Eff -> P Delta e Eff ->
     K Delta B Typ -> P Delta B Typ -> P Delta (arrow A e B) Typ) ->
  (forall Delta k e A, In k (polymorphic programs) ->
     K (k :: Delta) e Eff -> P (k :: Delta) e Eff -> K (k :: Delta) A Typ -> P (k :: Delta) A Typ ->
     P Delta (Poly k e A) Typ) ->
  forall Delta T k, kinded effects programs Delta T k -> P Delta T k.
Proof.
  intros on_var on_label on_effect on_data on_constant on_fun on_poly.
  fix recurse 4. intros Delta T k well_kinded.
  destruct well_kinded as [| Delta l Ss Ks known all | Delta F Ss Ks known all | Delta d As all
                          | | |].
  - now apply on_var.
  - exact (on_label _ _ _ _ known all (Forall2_weaken _ _ (recurse Delta) _ _ all)).
  - exact (on_effect _ _ _ _ known all (Forall2_weaken _ _ (recurse Delta) _ _ all)).
  - exact (on_data _ _ _ all (Forall2_weaken _ _ (recurse Delta) _ _ all)).
  - now apply on_constant.
  - apply on_fun; try apply recurse; assumption.
  - apply on_poly; try apply recurse; assumption.
Qed.
End Induction.

Lemma under_bound count sigma k index : index < count -> under count sigma k index = Var k index.
Proof. intros inside. unfold under. now destruct (Nat.ltb_spec index count); [|lia]. Qed.

Lemma under_free count sigma k index :
  under count sigma k (count + index) = shift count (sigma k index).
Proof.
  unfold under. destruct (Nat.ltb_spec (count + index) count); [lia|]. do 2 f_equal. lia.
Qed.

Lemma under_one sigma k index : under 1 sigma k (S index) = shift 1 (sigma k index).
Proof. apply (under_free 1). Qed.

Lemma subst_ext sigma tau T :
  (forall k index, sigma k index = tau k index) -> subst sigma T = subst tau T.
Proof.
  revert sigma tau.
  induction T as [| h Ss IH | k e A IHe IHA] using typelike_induction; intros sigma tau same; cbn.
  - apply same.
  - f_equal. apply map_ext_in. rewrite Forall_forall in IH. auto.
  - f_equal; [apply IHe | apply IHA]; intros k' index; unfold under; now rewrite same.
Qed.

Lemma rename_as_subst f T : rename f T = subst (fun k index => Var k (f index)) T.
Proof.
  revert f. induction T as [| h Ss IH | k e A IHe IHA] using typelike_induction; intros f; cbn.
  - reflexivity.
  - f_equal. apply map_ext_in. rewrite Forall_forall in IH. auto.
  - rewrite IHe, IHA. f_equal; apply subst_ext; intros k' [|index]; now rewrite ?under_one.
Qed.

Lemma subst_id T : subst Var T = T.
Proof.
  induction T as [| h Ss IH | k e A IHe IHA] using typelike_induction; cbn.
  - reflexivity.
  - f_equal. rewrite <- map_id. now apply map_ext_in, Forall_forall.
  - rewrite !(subst_ext (under 1 Var) Var); [congruence | ..];
      intros k' [|index]; now rewrite ?under_one.
Qed.

Lemma subst_rename sigma f T : subst sigma (rename f T) = subst (fun k i => sigma k (f i)) T.
Proof.
  revert sigma f.
  induction T as [| h Ss IH | k e A IHe IHA] using typelike_induction; intros sigma f; cbn.
  - reflexivity.
  - f_equal. rewrite map_map. apply map_ext_in. rewrite Forall_forall in IH. auto.
  - rewrite IHe, IHA. f_equal; apply subst_ext; intros k' [|index]; now rewrite ?under_one.
Qed.

Lemma rename_rename f g T : rename f (rename g T) = rename (fun index => f (g index)) T.
Proof. now rewrite (rename_as_subst f), subst_rename, rename_as_subst. Qed.

Lemma rename_subst f sigma T : rename f (subst sigma T) = subst (fun k i => rename f (sigma k i)) T.
Proof.
  revert sigma f.
  induction T as [| h Ss IH | k e A IHe IHA] using typelike_induction; intros sigma f; cbn.
  - reflexivity.
  - f_equal. rewrite map_map. apply map_ext_in. rewrite Forall_forall in IH. auto.
  - rewrite IHe, IHA. f_equal; apply subst_ext; intros k' [|index]; try reflexivity;
      rewrite !under_one; unfold shift; now rewrite !rename_rename.
Qed.

Lemma subst_under_shift count sigma T :
  subst (under count sigma) (shift count T) = shift count (subst sigma T).
Proof. unfold shift. rewrite subst_rename, rename_subst. apply subst_ext, under_free. Qed.

Lemma subst_subst sigma tau T :
  subst sigma (subst tau T) = subst (fun k index => subst sigma (tau k index)) T.
Proof.
  revert sigma tau.
  induction T as [| h Ss IH | k e A IHe IHA] using typelike_induction; intros sigma tau; cbn.
  - reflexivity.
  - f_equal. rewrite map_map. apply map_ext_in. rewrite Forall_forall in IH. auto.
  - rewrite IHe, IHA. f_equal; apply subst_ext; intros k' [|index]; try reflexivity;
      rewrite !under_one; apply subst_under_shift.
Qed.

(* Only the variables of Delta matter. *)
Lemma subst_kinded_ext effects programs Delta T k sigma tau : kinded effects programs Delta T k ->
  (forall index k', nth_error Delta index = Some k' -> sigma k' index = tau k' index) ->
  subst sigma T = subst tau T.
Proof.
  intros well_kinded. revert sigma tau.
  induction well_kinded as [| ? ? ? ? _ _ IH | ? ? ? ? _ _ IH | ? ? ? _ IH |
    | ? ? ? ? _ IHA _ IHe _ IHB | Delta k e A _ _ IHe _ IHA] using kinded_induction;
    intros sigma tau same; cbn; auto.
  1-3: f_equal; induction IH; cbn; f_equal; auto.
  - now rewrite (IHA _ _ same), (IHe _ _ same), (IHB _ _ same).
  - f_equal; [apply IHe | apply IHA]; intros [|index] k' found; try reflexivity;
      now rewrite !under_one, (same _ _ found).
Qed.

Lemma kinded_kind_of effects programs Delta T k :
  kinded effects programs Delta T k -> kind_of T = k.
Proof. now intros []. Qed.

(* The typing of a running program, and that every well-typed program has it. It does not check a
   polymorphic body once with a variable, but for each typelike that comes up. So it needs no law
   of the algebra, where the paper's Substitution of Typelikes needs the substitution law. *)

(** Substitutions that give values to further binders. [putting Ts] is [extended Ts Var]. *)

Definition extended (Ts : list typelike) (sigma : substitution) : substitution :=
  fun k index => nth index Ts (sigma k (index - length Ts)).

Definition composes (sigma tau rho : substitution) : Prop :=
  forall k index, subst sigma (tau k index) = rho k index.

Lemma composes_subst sigma tau rho T :
  composes sigma tau rho -> subst sigma (subst tau T) = subst rho T.
Proof. intros composed. rewrite subst_subst. now apply subst_ext. Qed.

Lemma composes_shift Ts sigma :
  composes (extended Ts sigma) (fun k index => Var k (length Ts + index)) sigma.
Proof. intros k index. cbn. unfold extended. rewrite nth_overflow by lia. f_equal. lia. Qed.

Lemma extended_shift Ts sigma T : subst (extended Ts sigma) (shift (length Ts) T) = subst sigma T.
Proof. unfold shift. rewrite rename_as_subst. apply composes_subst, composes_shift. Qed.

Lemma composes_under Ts sigma tau rho : composes sigma tau rho ->
  composes (extended Ts sigma) (under (length Ts) tau) (extended Ts rho).
Proof.
  intros composed k index. unfold under. destruct (Nat.ltb_spec index (length Ts)).
  - now apply nth_indep.
  - rewrite extended_shift, composed. symmetry. now apply nth_overflow.
Qed.

Lemma composes_putting Ts sigma :
  composes sigma (putting Ts) (extended (map (subst sigma) Ts) sigma).
Proof.
  intros k index. unfold putting, extended. now rewrite <- (map_nth (subst sigma)), map_length.
Qed.

(* body[T/0] *)
Definition opened (T body : typelike) : typelike := subst (putting [T]) body.

Lemma opened_under T sigma body :
  opened T (subst (under 1 sigma) body) = subst (extended [T] sigma) body.
Proof. apply composes_subst, (composes_under [T] Var). intros k index. apply subst_id. Qed.

Lemma extended_bound sigma Ks Ts :
  length Ks = length Ts -> map (subst (extended Ts sigma)) (bound Ks) = Ts.
Proof.
  revert Ts. induction Ks as [|k Ks IH]; intros [|T Ts] same; try easy.
  injection same as same. cbn. f_equal. etransitivity; [|exact (IH Ts same)].
  unfold bound. rewrite <- seq_shift. generalize (seq 0 (length Ks)). clear.
  induction Ks as [|k Ks IH]; intros [|i rest]; cbn; auto. now rewrite IH.
Qed.

Lemma Forall2_same_length {X Y} {P : X -> Y -> Prop} {xs ys} :
  Forall2 P xs ys -> length xs = length ys.
Proof. induction 1; cbn; congruence. Qed.

Lemma subst_signature effects programs Ks T k Ts sigma :
  kinded effects programs Ks T k -> length Ts = length Ks ->
  subst sigma (subst (putting Ts) T) = subst (putting (map (subst sigma) Ts)) T.
Proof.
  intros well_kinded same. rewrite (composes_subst _ _ _ _ (composes_putting Ts sigma)).
  apply (subst_kinded_ext _ _ _ _ _ _ _ well_kinded). intros index k' found.
  apply nth_indep. rewrite map_length, same. apply nth_error_Some. congruence.
Qed.

Definition subst_context (sigma : substitution) (Gamma : typing_context) : typing_context :=
  map (fun entry => (fst entry, subst sigma (snd entry))) Gamma.

Lemma subst_context_shift Ts sigma Gamma :
  subst_context (extended Ts sigma) (shift_context (length Ts) Gamma) = subst_context sigma Gamma.
Proof.
  unfold subst_context, shift_context. rewrite map_map. apply map_ext. intros entry.
  cbn [fst snd]. now rewrite extended_shift.
Qed.

Lemma subst_context_combine sigma xs As Gamma : subst_context sigma (combine xs As ++ Gamma) =
  combine xs (map (subst sigma) As) ++ subst_context sigma Gamma.
Proof. revert As. induction xs as [|x xs IH]; intros [|A As]; cbn; trivial. now rewrite <- IH. Qed.

Lemma lookup_subst sigma x Gamma A :
  lookup x Gamma = Some A -> lookup x (subst_context sigma Gamma) = Some (subst sigma A).
Proof.
  induction Gamma as [|[y B] Gamma IH]; cbn; [easy|]. destruct (x =? y); [congruence | exact IH].
Qed.

Section RunTime.
Variables (effects : algebra) (programs : language) (s : setting) (Xi : effect_context).
Local Notation pure := (empty effects).
Local Notation comes_up := (comes_up effects programs).
Local Notation closes := (closes effects programs).
Local Notation fact := (fact effects programs).

Definition all_come_up := Forall2 (fun T k => comes_up k T).

(** Subeffects and subtypes. *)

Inductive weaker : typelike -> typelike -> Prop :=
| W_Refl a : weaker a a
| W_Empty a : weaker pure a
| W_Fact a rest b : fact a rest b -> weaker a b
| W_Trans a b c : weaker a b -> weaker b c -> weaker a c.

Inductive narrower : typelike -> typelike -> Prop :=
| N_Refl A : narrower A A
| N_Fun A1 e1 B1 A2 e2 B2 : narrower A2 A1 -> weaker e1 e2 -> narrower B1 B2 ->
    narrower (arrow A1 e1 B1) (arrow A2 e2 B2)
| N_Poly k e1 A1 e2 A2 : (forall T, comes_up k T -> weaker (opened T e1) (opened T e2)) ->
    (forall T, comes_up k T -> narrower (opened T A1) (opened T A2)) ->
    narrower (Poly k e1 A1) (Poly k e2 A2)
| N_Trans A B C : narrower A B -> narrower B C -> narrower A C.

(** Typing. [runs sigma Gamma e A effect] says that e has the type A | effect, if its variables
    stand for what sigma gives. It is one rule of [formed], and then subsumption. *)

Definition by_depth (how : depth) (deep shallow : typelike) : typelike :=
  match how with Deep => deep | Shallow => shallow end.

Inductive runs (sigma : substitution) (Gamma : typing_context) :
    expr -> typelike -> typelike -> Prop :=
| Runs e A effect A' effect' : formed sigma Gamma e A effect ->
    narrower A A' -> weaker effect effect' -> runs sigma Gamma e A' effect'

with formed (sigma : substitution) (Gamma : typing_context) :
    expr -> typelike -> typelike -> Prop :=
| F_Var x A : lookup x Gamma = Some A -> formed sigma Gamma (Name x) A pure
| F_Abs f x e A effect B : runs sigma ((x, A) :: (f, arrow A effect B) :: Gamma) e B effect ->
    formed sigma Gamma (Fun f x e) (arrow A effect B) pure
| F_TAbs k e A effect :
    (forall T, comes_up k T -> runs (extended [T] sigma) Gamma e (opened T A) (opened T effect)) ->
    formed sigma Gamma (TFun k e) (Poly k effect A) pure
| F_Op op L Ts l Ss Us declaration signature :
    subst sigma L = named l Ss -> map (subst sigma) Ts = Us -> comes_up Lab (named l Ss) ->
    Xi l = Some declaration -> nth_error (operations declaration) op = Some signature ->
    all_come_up Us (binders signature) ->
    formed sigma Gamma (Op op L Ts)
      (arrow (subst (putting (Us ++ Ss)) (payload signature)) (single effects (named l Ss))
             (subst (putting (Us ++ Ss)) (reply signature))) pure
| F_No_Field d : formed sigma Gamma (Construct d []) (Apply (Data d) []) pure
| F_Field d v vs A As : is_value v = true -> runs sigma Gamma v A pure ->
    formed sigma Gamma (Construct d vs) (Apply (Data d) As) pure ->
    formed sigma Gamma (Construct d (v :: vs)) (Apply (Data d) (A :: As)) pure
| F_App v1 v2 A effect B : is_value v1 = true -> is_value v2 = true ->
    runs sigma Gamma v1 (arrow A effect B) pure -> runs sigma Gamma v2 A pure ->
    formed sigma Gamma (App v1 v2) B effect
| F_TApp v k A effect T U : is_value v = true -> runs sigma Gamma v (Poly k effect A) pure ->
    subst sigma T = U -> comes_up k U ->
    formed sigma Gamma (TApp v T) (opened U A) (opened U effect)
| F_Let x e1 e2 A B effect :
    runs sigma Gamma e1 A effect -> runs sigma ((x, A) :: Gamma) e2 B effect ->
    formed sigma Gamma (Let x e1 e2) B effect
| F_Match v d xs As e B effect : is_value v = true ->
    runs sigma Gamma v (Apply (Data d) As) pure -> length xs = length As ->
    runs sigma (combine xs As ++ Gamma) e B effect ->
    formed sigma Gamma (Match v d xs e) B effect
| F_Handling how L l Ss declaration e h A inner B outer :
    subst sigma L = named l Ss -> comes_up Lab (named l Ss) -> Xi l = Some declaration ->
    runs sigma Gamma e A inner -> fact (single effects (named l Ss)) outer inner ->
    answers sigma Gamma Ss (operations declaration) h A B outer
      (by_depth how B A) (by_depth how outer inner) ->
    formed sigma Gamma (Handle how L e h) B outer
| F_Lift L M e A inner outer : has_lifts s = true -> subst sigma L = M -> comes_up Lab M ->
    runs sigma Gamma e A inner -> fact (single effects M) inner outer ->
    formed sigma Gamma (Lifted L e) A outer

with answers (sigma : substitution) (Gamma : typing_context) : list typelike -> list operation ->
    handler -> typelike -> typelike -> typelike -> typelike -> typelike -> Prop :=
| F_Return Ss x e A B effect C resumed : runs sigma ((x, A) :: Gamma) e B effect ->
    answers sigma Gamma Ss [] (Return x e) A B effect C resumed
| F_Clause Ss signature ops p k e others A B effect C resumed :
    answers sigma Gamma Ss ops others A B effect C resumed ->
    (forall Ts, all_come_up Ts (binders signature) ->
       runs (extended Ts sigma)
         ((k, arrow (subst (putting (Ts ++ Ss)) (reply signature)) resumed C) ::
          (p, subst (putting (Ts ++ Ss)) (payload signature)) :: Gamma) e B effect) ->
    answers sigma Gamma Ss (signature :: ops) (Clause (binders signature) p k e others)
      A B effect C resumed.

Scheme runs_minimal := Minimality for runs Sort Prop
with formed_minimal := Minimality for formed Sort Prop
with answers_minimal := Minimality for answers Sort Prop.

Lemma formed_runs sigma Gamma e A effect :
  formed sigma Gamma e A effect -> runs sigma Gamma e A effect.
Proof. eauto using Runs, N_Refl, W_Refl. Qed.

Lemma runs_sub sigma Gamma e A effect A' effect' : runs sigma Gamma e A effect ->
  narrower A A' -> weaker effect effect' -> runs sigma Gamma e A' effect'.
Proof. intros []. eauto using Runs, N_Trans, W_Trans. Qed.

(** Every instance of a well-typed program runs. *)

Hypothesis commutes : commutes_with_substitution effects.
Hypothesis Xi_proper : proper effects programs Xi.

Lemma closes_comes_up Delta sigma T k :
  closes Delta sigma -> kinded effects programs Delta T k -> comes_up k (subst sigma T).
Proof. intros [] ?. eapply Comes_Up; eassumption. Qed.

Lemma closes_all_come_up Delta sigma Ts Ks : closes Delta sigma ->
  Forall2 (kinded effects programs Delta) Ts Ks -> all_come_up (map (subst sigma) Ts) Ks.
Proof. intros closed all. induction all; constructor; eauto using closes_comes_up. Qed.

Lemma closes_extended Delta sigma Ts Ks : closes Delta sigma -> all_come_up Ts Ks ->
  incl Ks (polymorphic programs) -> closes (Ks ++ Delta) (extended Ts sigma).
Proof.
  intros [abstracted closed] all more. split; [now apply incl_app|]. clear more.
  induction all as [|T k Ts Ks first _ IH]; intros index k' found.
  - unfold extended. destruct index; cbn; auto.
  - destruct index; [now injection found as <- | now apply IH].
Qed.

Lemma closes_one_more Delta sigma T k : closes Delta sigma -> comes_up k T ->
  In k (polymorphic programs) -> closes (k :: Delta) (extended [T] sigma).
Proof.
  intros. apply (closes_extended _ _ [T] [k]);
    [easy | now repeat constructor | now intros ? [<-|[]]].
Qed.

Lemma joins_single_fact Delta sigma L a b : closes Delta sigma ->
  joins effects programs Delta (single effects L) a b ->
  fact (single effects (subst sigma L)) (subst sigma a) (subst sigma b).
Proof. rewrite <- (proj2 (commutes sigma)). apply Fact. Qed.

Lemma subeffect_weaker Delta sigma a b : closes Delta sigma ->
  subeffect effects programs Delta a b -> weaker (subst sigma a) (subst sigma b).
Proof.
  intros closed [-> | [-> | [rest joined]]]; rewrite ?(proj1 (commutes sigma));
    eauto using weaker, Fact.
Qed.

Lemma subtype_narrower : forall Delta A B, subtype effects programs Delta A B ->
  forall sigma, closes Delta sigma -> narrower (subst sigma A) (subst sigma B).
Proof.
  fix IH 4. intros Delta A B [| ? ? ? ? ? ? ? ? result | ? k ? ? ? ? ? result] sigma closed; cbn.
  - constructor.
  - destruct result. apply N_Fun; eauto using subeffect_weaker.
  - pose proof (fun T => closes_one_more _ _ T k closed) as inside. destruct result.
    apply N_Poly; intros T comes; rewrite !opened_under; eauto using subeffect_weaker.
Qed.

(* The signatures of these operations have no variables but their binders and [count] more. *)
Definition scoped_operations (count : nat) (ops : list operation) : Prop :=
  forall signature, In signature ops -> incl (binders signature) (polymorphic programs) /\
    forall sigma Ts, length Ts = length (binders signature) + count ->
    forall T, T = payload signature \/ T = reply signature ->
      subst sigma (subst (putting Ts) T) = subst (putting (map (subst sigma) Ts)) T.

Lemma declared_instance Delta sigma l Ss ops :
  closes Delta sigma -> declared effects programs Xi Delta l Ss ops ->
  comes_up Lab (named l (map (subst sigma) Ss)) /\ scoped_operations (length Ss) ops /\
  exists declaration, Xi l = Some declaration /\ ops = operations declaration.
Proof.
  intros closed (Ks & found & arguments & known). split; [|split; [|now eexists; split; eauto]].
  - apply (closes_comes_up Delta sigma (named l Ss)); eauto using K_Cons_Label.
  - intros signature listed. destruct (proj1 Xi_proper _ _ _ _ found listed) as (? & ? & ?).
    split; [assumption|]. rewrite (Forall2_same_length arguments), <- app_length.
    intros tau Ts same T [-> | ->]; eauto using subst_signature.
Qed.

Lemma typed_runs : forall Delta Gamma e A effect,
  typed effects programs s Xi Delta Gamma e A effect -> forall sigma, closes Delta sigma ->
  runs sigma (subst_context sigma Gamma) e (subst sigma A) (subst sigma effect)
with handles_answers : forall Delta Gamma Ss ops h A B effect C resumed,
  handles effects programs s Xi Delta Gamma Ss ops h A B effect C resumed ->
  forall sigma, closes Delta sigma -> scoped_operations (length Ss) ops ->
  answers sigma (subst_context sigma Gamma) (map (subst sigma) Ss) ops h (subst sigma A)
    (subst sigma B) (subst sigma effect) (subst sigma C) (subst sigma resumed).
Proof.
  - intros Delta Gamma e A effect typing sigma. pose proof (proj1 (commutes sigma)) as stays.
    destruct typing as
      [ | ? ? ? ? ? ? ? ? body | ? ? ? ? ? ? ? ? ? function argument
      | ? ? ? ? ? ? abstracted body | ? ? ? ? ? ? T ? function | ? ? ? ? ? ? ? ? first second
      | ? ? ? ? ? ? ? inside smaller | ? ? ? l Ss ? signature Ts known found arguments
      | ? ? l Ss ? ? ? ? ? ? ? known inside clauses joined
      | ? ? l Ss ? ? ? ? ? ? ? known inside clauses joined
      | ? ? ? ? ? ? ? ? inside | ? ? ? ? ? values fields | ? ? ? ? ? ? ? ? ? ? matched ? body ];
      intros closed; rewrite ?stays;
      try destruct (declared_instance _ _ _ _ _ closed known)
        as (comes & scoped & declaration & declares & same_ops).
    + apply formed_runs, F_Var. now apply lookup_subst.
    + apply formed_runs, F_Abs, (typed_runs _ _ _ _ _ body _ closed).
    + eapply formed_runs, F_App; trivial; rewrite <- stays.
      * apply (typed_runs _ _ _ _ _ function _ closed).
      * apply (typed_runs _ _ _ _ _ argument _ closed).
    + apply formed_runs, F_TAbs. intros T comes. fold subst.
      rewrite !opened_under, <- (subst_context_shift [T]).
      apply (typed_runs _ _ _ _ _ body). now apply closes_one_more.
    + rewrite !(composes_subst _ _ _ _ (composes_putting [T] sigma)). cbn [map].
      rewrite <- !opened_under. eapply formed_runs, F_TApp; eauto using closes_comes_up.
      rewrite <- stays. apply (typed_runs _ _ _ _ _ function _ closed).
    + eapply formed_runs, F_Let.
      * apply (typed_runs _ _ _ _ _ first _ closed).
      * apply (typed_runs _ _ _ _ _ second _ closed).
    + apply (runs_sub _ _ _ _ _ _ _ (typed_runs _ _ _ _ _ inside _ closed));
        destruct smaller; eauto using subtype_narrower, subeffect_weaker.
    + destruct (scoped _ (nth_error_In _ _ found)) as [_ instance]. cbn [subst map].
      rewrite !instance, (proj2 (commutes sigma)), map_app;
        auto; try now rewrite app_length, (Forall2_same_length arguments).
      rewrite same_ops in found. eapply formed_runs, F_Op; eauto using closes_all_come_up.
    + eapply formed_runs, F_Handling; [reflexivity | exact comes | exact declares | ..].
      * apply (typed_runs _ _ _ _ _ inside _ closed).
      * apply (joins_single_fact _ _ _ _ _ closed joined).
      * rewrite <- same_ops. apply (handles_answers _ _ _ _ _ _ _ _ _ _ clauses _ closed scoped).
    + eapply formed_runs, F_Handling; [reflexivity | exact comes | exact declares | ..].
      * apply (typed_runs _ _ _ _ _ inside _ closed).
      * apply (joins_single_fact _ _ _ _ _ closed joined).
      * rewrite <- same_ops. apply (handles_answers _ _ _ _ _ _ _ _ _ _ clauses _ closed scoped).
    + pose proof (typed_runs _ _ _ _ _ inside _ closed).
      eapply formed_runs, F_Lift; eauto using closes_comes_up, joins_single_fact.
    + apply formed_runs. cbn [subst]. induction fields as [|v B vs Bs field _ IH]; [constructor|].
      apply andb_prop in values as [? ?]. apply F_Field; auto.
      rewrite <- stays. apply (typed_runs _ _ _ _ _ field _ closed).
    + eapply formed_runs, F_Match; trivial.
      * rewrite <- stays. apply (typed_runs _ _ _ _ _ matched _ closed).
      * now rewrite map_length.
      * rewrite <- subst_context_combine. apply (typed_runs _ _ _ _ _ body _ closed).
  - intros Delta Gamma Ss ops h A B effect C resumed typing sigma.
    destruct typing as [? ? ? ? ? ? ? ? ? ? body
                       | ? ? Ss signature ? ? ? ? ? ? ? ? ? ? Ks outer instance earlier body];
      intros closed scoped.
    + apply F_Return, (typed_runs _ _ _ _ _ body _ closed).
    + apply F_Clause.
      { apply (handles_answers _ _ _ _ _ _ _ _ _ _ earlier _ closed).
        intros other listed. apply scoped. now right. }
      intros Ts all. destruct (scoped signature (or_introl eq_refl)) as [abstracted scope].
      generalize (typed_runs _ _ _ _ _ body _ (closes_extended _ _ _ _ closed all abstracted)).
      pose proof (Forall2_same_length all) as same. fold Ks in same, scope.
      assert (counted : length (bound Ks ++ map outer Ss) = length Ks + length Ss).
      { unfold bound. now rewrite app_length, !map_length, combine_length, seq_length, Nat.min_id. }
      unfold instance. cbn [subst_context map fst snd subst]. rewrite !(scope _ _ counted) by auto.
      unfold outer. rewrite map_app, extended_bound, map_map, <- same, !extended_shift by easy.
      rewrite (map_ext _ _ (extended_shift Ts sigma)), <- (subst_context_shift Ts sigma). trivial.
Qed.

End RunTime.

(* What keeps the typing of a running program: more names, and substitution. *)

Lemma value_subst_types sigma : forall v, is_value (subst_types sigma v) = is_value v.
Proof.
  fix IH 1. intros [| | | | d vs | | | | | |]; try reflexivity.
  cbn. induction vs as [|v vs IHvs]; cbn; [reflexivity | now rewrite IH, IHvs].
Qed.

Lemma value_put x w : is_value w = true -> forall v, is_value (put x w v) = is_value v.
Proof.
  intros value. fix IH 1. intros [y | | | | d vs | | | | | |]; try reflexivity; cbn.
  - now destruct (x =? y).
  - induction vs as [|v vs IHvs]; cbn; [reflexivity | now rewrite IH, IHvs].
Qed.

Definition subcontext (Gamma Gamma' : typing_context) : Prop :=
  forall x A, lookup x Gamma = Some A -> lookup x Gamma' = Some A.

Lemma subcontext_nil Gamma : subcontext [] Gamma.
Proof. easy. Qed.

Lemma subcontext_cons entry Gamma Gamma' :
  subcontext Gamma Gamma' -> subcontext (entry :: Gamma) (entry :: Gamma').
Proof. intros part x A. destruct entry as [y B]. cbn. destruct (x =? y); auto. Qed.

Lemma subcontext_app names Gamma Gamma' :
  subcontext Gamma Gamma' -> subcontext (names ++ Gamma) (names ++ Gamma').
Proof. induction names; cbn; auto using subcontext_cons. Qed.

Lemma lookup_app x names Gamma :
  lookup x (names ++ Gamma) = if is_among x (map fst names) then lookup x names else lookup x Gamma.
Proof. induction names as [|[y B] names IH]; cbn; [|destruct (x =? y)]; auto. Qed.

Lemma names_of_combine (xs : list nat) (As : list typelike) :
  length xs = length As -> map fst (combine xs As) = xs.
Proof. revert As. induction xs; intros [|] [=]; cbn; f_equal; auto. Qed.

Section Replacing.
Variables (effects : algebra) (programs : language) (s : setting) (Xi : effect_context).
Local Notation pure := (empty effects).
Local Notation runs := (runs effects programs s Xi).
Local Notation formed := (formed effects programs s Xi).
Local Notation answers := (answers effects programs s Xi).

(* Weakening. *)
Lemma runs_weaken sigma Gamma e A effect : runs sigma Gamma e A effect ->
  forall Gamma', subcontext Gamma Gamma' -> runs sigma Gamma' e A effect.
Proof.
  intros typing. induction typing using runs_minimal with
    (P0 := fun sigma Gamma e A effect =>
       forall Gamma', subcontext Gamma Gamma' -> formed sigma Gamma' e A effect)
    (P1 := fun sigma Gamma Ss ops h A B effect C resumed => forall Gamma',
       subcontext Gamma Gamma' -> answers sigma Gamma' Ss ops h A B effect C resumed);
    intros; econstructor; eauto using subcontext_cons, subcontext_app.
Qed.

Lemma answers_weaken sigma Gamma Ss ops h A B effect C resumed :
  answers sigma [] Ss ops h A B effect C resumed ->
  answers sigma Gamma Ss ops h A B effect C resumed.
Proof.
  revert ops. induction h; intros ops typing; inversion typing; subst; constructor;
    eauto 6 using runs_weaken, subcontext_cons, subcontext_nil.
Qed.

(* Substitution of Typelikes. *)
Lemma runs_subst_types rho Gamma e A effect : runs rho Gamma e A effect ->
  forall sigma tau, composes sigma tau rho -> runs sigma Gamma (subst_types tau e) A effect.
Proof.
  intros typing. induction typing using runs_minimal with
    (P0 := fun rho Gamma e A effect => forall sigma tau, composes sigma tau rho ->
       formed sigma Gamma (subst_types tau e) A effect)
    (P1 := fun rho Gamma Ss ops h A B effect C resumed => forall sigma tau,
       composes sigma tau rho ->
       answers sigma Gamma Ss ops (subst_types_in tau h) A B effect C resumed);
    intros; cbn [subst_types subst_types_in map] in *; econstructor; rewrite ?value_subst_types;
    try erewrite composes_subst by eassumption; eauto.
  - intros T. pose proof (composes_under [T]). auto.
  - subst. rewrite map_map. apply map_ext. auto using composes_subst.
  - intros Ts all. rewrite <- (Forall2_same_length all). auto using composes_under.
Qed.

Lemma runs_shift_types Ts sigma Gamma e A effect : runs sigma Gamma e A effect ->
  runs (extended Ts sigma) Gamma (shift_types (length Ts) e) A effect.
Proof. intros typing. apply (runs_subst_types _ _ _ _ _ typing), composes_shift. Qed.

Lemma runs_instance Ts Gamma e A effect :
  runs (extended Ts Var) Gamma e A effect -> runs Var Gamma (subst_types (putting Ts) e) A effect.
Proof.
  intros typing. apply (runs_subst_types _ _ _ _ _ typing). intros k index. apply subst_id.
Qed.

(* Under binders, x is hidden or is still to be replaced. *)
Lemma put_under_names names sigma Gamma Gamma' x V e e' A effect :
  subcontext Gamma ((x, V) :: Gamma') -> runs sigma (names ++ Gamma) e A effect ->
  (subcontext (names ++ Gamma) ((x, V) :: names ++ Gamma') ->
     runs sigma (names ++ Gamma') e' A effect) ->
  runs sigma (names ++ Gamma') (if is_among x (map fst names) then e else e') A effect.
Proof.
  intros part typing replaced. destruct (is_among x (map fst names)) eqn:hidden;
    [apply (runs_weaken _ _ _ _ _ typing) | apply replaced];
    intros y B; specialize (part y B); cbn [lookup] in *; rewrite !lookup_app;
    destruct (Nat.eqb_spec y x) as [->|]; rewrite ?hidden; auto;
    destruct (is_among y (map fst names)); auto.
Qed.

(* Substitution of values. *)
Lemma runs_put x V sigma Gamma e A effect : runs sigma Gamma e A effect ->
  forall v Gamma', is_value v = true -> runs sigma [] v V pure ->
  subcontext Gamma ((x, V) :: Gamma') -> runs sigma Gamma' (put x v e) A effect.
Proof.
  intros typing.
  induction typing as [? ? e | ? ? y ? found | | | | | | | | | ? ? ? ? xs | | | |]
    using runs_minimal with
    (P0 := fun sigma Gamma e A effect => forall v Gamma', is_value v = true ->
       runs sigma [] v V pure -> subcontext Gamma ((x, V) :: Gamma') ->
       match e with Name _ => runs | _ => formed end sigma Gamma' (put x v e) A effect)
    (P1 := fun sigma Gamma Ss ops h A B effect C resumed => forall v Gamma', is_value v = true ->
       runs sigma [] v V pure -> subcontext Gamma ((x, V) :: Gamma') ->
       answers sigma Gamma' Ss ops (put_in x v h) A B effect C resumed);
    intros w Gamma' value given part; cbn [put put_in map] in *.
  1: destruct e; eauto using Runs, runs_sub.
  1: { apply part in found. cbn in found. rewrite Nat.eqb_sym.
       destruct (y =? x); [injection found as <- | now apply formed_runs, F_Var].
       now apply (runs_weaken _ _ _ _ _ given). }
  all: assert (shifted : forall count, is_value (shift_types count w) = true)
         by (intros; unfold shift_types; now rewrite value_subst_types).
  all: econstructor; rewrite ?value_put by assumption; eauto.
  - eapply (put_under_names [(_, _); (_, _)]); eauto.
  - intros T. pose proof (runs_shift_types [T]). auto.
  - eapply (put_under_names [(_, _)]); eauto.
  - erewrite <- (names_of_combine xs) at 2 by eassumption. eapply put_under_names; eauto.
  - eapply (put_under_names [(_, _)]); eauto.
  - intros Ts all. rewrite <- (Forall2_same_length all).
    eapply (put_under_names [(_, _); (_, _)]); cbn [app]; eauto using runs_shift_types.
Qed.

Lemma runs_put_first x V v Gamma e A effect : runs Var ((x, V) :: Gamma) e A effect ->
  is_value v = true -> runs Var [] v V pure -> runs Var Gamma (put x v e) A effect.
Proof. intros. eapply runs_put; eauto. now intros ? ?. Qed.

End Replacing.

(* Progress and preservation: if no nest goes wrong, no well-typed program gets stuck. *)

(* The nest around the hole of E, if E itself is in the nest [outer]. *)
Fixpoint nest_of (E : context) (outer : list frame) : list frame :=
  match E with
  | Hole => outer
  | InLet _ E _ => nest_of E outer
  | InHandle _ M E _ => nest_of E (Handler M :: outer)
  | InLift M E => nest_of E (Skipper M :: outer)
  end.

Section Soundness.
Variables (effects : algebra) (programs : language) (s : setting) (Xi : effect_context).
Local Notation pure := (empty effects).
Local Notation comes_up := (comes_up effects programs).
Local Notation allows := (allows effects programs s).
Local Notation weaker := (weaker effects programs).
Local Notation narrower := (narrower effects programs).
Local Notation runs := (runs effects programs s Xi).
Local Notation formed := (formed effects programs s Xi).
Local Notation answers := (answers effects programs s Xi).

(** Nests and evaluation contexts. *)

Lemma catches_reflect L M : reflect (catches effects s L M) (is_caught effects s L M).
Proof.
  apply iff_reflect. unfold is_caught, same_arguments. split.
  - intros (l & Ss & m & Ts & -> & -> & -> & [-> | ->]); [reflexivity|]. cbn [arguments_of].
    destruct list_eq_dec; [apply orb_true_r | easy].
  - destruct L as [| [l| | | |] Ss |]; try easy. destruct M as [| [m| | | |] Ts |]; try easy.
    intros [below arguments]%andb_prop. exists l, Ss, m, Ts. repeat split; trivial.
    destruct (is_erased s), list_eq_dec; auto.
Qed.

Lemma free_in_force L n E : free effects s L n E ->
  forall outer, in_force effects s L (nest_of E outer) = skipn n (in_force effects s L outer).
Proof.
  induction 1 as [| | n how M E h _ IH | n how M E h _ IH | n M E _ IH | n M E _ IH];
    intros outer; cbn [nest_of]; auto;
    rewrite IH; cbn [in_force]; destruct (catches_reflect L M); try easy.
  destruct (in_force effects s L outer); [apply skipn_nil | reflexivity].
Qed.

Lemma allows_weaker nest a b : weaker a b -> allows nest b -> allows nest a.
Proof. induction 1; eauto using Allows_Empty, Allows_Sub. Qed.

(** Inversion of Subtyping, and Canonical Form. *)

Lemma narrower_arrow T U : narrower T U -> forall A effect B, U = arrow A effect B ->
  exists A' effect' B', T = arrow A' effect' B' /\
    narrower A A' /\ weaker effect' effect /\ narrower B' B.
Proof.
  induction 1 as [| | | T U V _ first _ second]; intros X latent Y same; try discriminate.
  - eauto 8 using N_Refl, W_Refl.
  - injection same as <- <- <-. eauto 8.
  - destruct (second _ _ _ same) as (? & ? & ? & middle & ? & ? & ?).
    destruct (first _ _ _ middle) as (? & ? & ? & -> & ? & ? & ?).
    do 3 eexists. repeat split; eauto using N_Trans, W_Trans.
Qed.

Lemma narrower_poly T U : narrower T U -> forall k effect A, U = Poly k effect A ->
  exists effect' A', T = Poly k effect' A' /\
    (forall V, comes_up k V -> weaker (opened V effect') (opened V effect)) /\
    (forall V, comes_up k V -> narrower (opened V A') (opened V A)).
Proof.
  induction 1 as [| | | T U V _ first _ second]; intros k' latent X same; try discriminate.
  - eauto 8 using N_Refl, W_Refl.
  - injection same as <- <- <-. eauto 8.
  - destruct (second _ _ _ same) as (? & ? & middle & ? & ?).
    destruct (first _ _ _ middle) as (? & ? & -> & ? & ?).
    do 2 eexists. repeat split; eauto using N_Trans, W_Trans.
Qed.

Lemma narrower_data T U : narrower T U -> forall d As, U = Apply (Data d) As -> T = U.
Proof.
  induction 1 as [| | | T U V _ first _ second]; intros d As same; try easy.
  destruct (second _ _ same). eauto.
Qed.

Lemma value_formed Gamma v U effect : runs Var Gamma v U effect -> is_value v = true ->
  exists T, formed Var Gamma v T pure /\ narrower T U.
Proof.
  intros [e T latent ? ? form] value. exists T. split; [|assumption].
  inversion form; subst; easy.
Qed.

Lemma value_any_effect Gamma v A effect effect' :
  runs Var Gamma v A effect -> is_value v = true -> runs Var Gamma v A effect'.
Proof.
  intros typing value. destruct (value_formed _ _ _ _ typing value) as (? & ? & ?).
  eauto using Runs, W_Empty.
Qed.

Lemma canonical_arrow v A effect B : runs Var [] v (arrow A effect B) pure -> is_value v = true ->
  exists A' effect' B', formed Var [] v (arrow A' effect' B') pure /\
    narrower A A' /\ weaker effect' effect /\ narrower B' B.
Proof.
  intros typing value. destruct (value_formed _ _ _ _ typing value) as (T & form & smaller).
  destruct (narrower_arrow _ _ smaller _ _ _ eq_refl) as (? & ? & ? & -> & ?). eauto.
Qed.

Lemma canonical_poly v k effect A : runs Var [] v (Poly k effect A) pure -> is_value v = true ->
  exists e, v = TFun k e /\
    forall T, comes_up k T -> runs (extended [T] Var) [] e (opened T A) (opened T effect).
Proof.
  intros typing value. destruct (value_formed _ _ _ _ typing value) as (T & form & smaller).
  destruct (narrower_poly _ _ smaller _ _ _ eq_refl) as (? & ? & -> & ? & ?).
  inversion form; subst; try discriminate. eauto 7 using runs_sub.
Qed.

Definition closed_value (v : expr) (A : typelike) := is_value v = true /\ runs Var [] v A pure.

Lemma canonical_data v d As : runs Var [] v (Apply (Data d) As) pure -> is_value v = true ->
  exists vs, v = Construct d vs /\ Forall2 closed_value vs As.
Proof.
  intros typing value. destruct (value_formed _ _ _ _ typing value) as (T & form & smaller).
  rewrite (narrower_data _ _ smaller _ _ eq_refl) in form. clear typing smaller.
  revert v value form. induction As as [|A As IH]; intros v value form;
    inversion form; subst; try discriminate; [eauto|].
  apply andb_prop in value as [_ rest]. edestruct IH as (? & same & ?); [|eassumption|]; [easy|].
  injection same as ->. eexists. now repeat constructor.
Qed.

(* Inversion of Handler Typing. *)
Lemma answers_return Ss ops h A B effect C resumed x e :
  answers Var [] Ss ops h A B effect C resumed -> return_clause h = (x, e) ->
  runs Var [(x, A)] e B effect.
Proof.
  revert ops. induction h; intros ops typing found; inversion typing; subst; [|eauto].
  now injection found as <- <-.
Qed.

Lemma answers_clause Ss A B effect C resumed signature : forall op ops h,
  answers Var [] Ss ops h A B effect C resumed -> nth_error ops op = Some signature ->
  exists p k e, clause op h = Some (p, k, e) /\
    forall Ts, all_come_up effects programs Ts (binders signature) ->
      runs (extended Ts Var) [(k, arrow (subst (putting (Ts ++ Ss)) (reply signature)) resumed C);
                              (p, subst (putting (Ts ++ Ss)) (payload signature))] e B effect.
Proof.
  intros op.
  induction op; intros ops h typing found; inversion typing; subst; try discriminate; cbn in *.
  - injection found as ->. eauto.
  - eauto.
Qed.

(* Independence of Evaluation Contexts, and what the nest around the hole allows. *)
Lemma runs_plug e : forall E A effect, runs Var [] (plug E e) A effect ->
  exists B inner, formed Var [] e B inner /\
    (forall Gamma e', runs Var Gamma e' B inner -> runs Var Gamma (plug E e') A effect) /\
    (forall nest, allows nest effect -> allows (nest_of E nest) inner).
Proof.
  intros E.
  induction E as [| x E IH e2 | how M E IH h | M E IH]; cbn [plug nest_of]; intros A effect typing;
    inversion typing as [? T latent ? ? form smaller less]; subst;
    pose proof (fun nest => allows_weaker nest _ _ less) as allowed;
    [exists T, latent; eauto using runs_sub | ..];
    inversion form; subst; edestruct IH as (X & within & hole & replace & inside); try eassumption;
    exists X, within; (split; [exact hole | split]);
    try (intros Gamma e' other; refine (Runs _ _ _ _ _ _ _ _ _ _ _ _ smaller less); econstructor;
         eauto using answers_weaken).
  - eauto using runs_weaken, subcontext_cons, subcontext_nil.
  - auto.
  - rewrite subst_id in *. subst. eauto using Allows_Handling.
  - rewrite subst_id in *. eauto using Allows_Lift.
Qed.

(* What is known of a call in a well-typed program. *)
Lemma runs_call E op L Ts v A effect : runs Var [] (plug E (App (Op op L Ts) v)) A effect ->
  exists l Ss declaration signature, L = named l Ss /\ comes_up Lab L /\
    Xi l = Some declaration /\ nth_error (operations declaration) op = Some signature /\
    all_come_up effects programs Ts (binders signature) /\
    runs Var [] v (subst (putting (Ts ++ Ss)) (payload signature)) pure /\
    runs Var [] (continuation E)
      (arrow (subst (putting (Ts ++ Ss)) (reply signature)) effect A) pure /\
    forall nest, allows nest effect -> allows (nest_of E nest) (single effects L).
Proof.
  intros (B & inner & call & replace & inside)%runs_plug. inversion call; subst.
  edestruct (canonical_arrow (Op op L Ts)) as (? & ? & ? & form & ? & ? & ?); [eassumption..|].
  inversion form as [| | | ? ? ? l Ss Us declaration signature label arguments | | | | | | | |].
  rewrite subst_id in label. rewrite (map_ext _ _ subst_id), map_id in arguments. subst.
  exists l, Ss, declaration, signature. repeat split; eauto using runs_sub, W_Refl, allows_weaker.
  apply formed_runs, F_Abs, replace. eapply Runs; [now apply F_Var | assumption | apply W_Empty].
Qed.

Hypothesis Xi_proper : proper effects programs Xi.

(** Progress. *)

Inductive progresses : expr -> Prop :=
| Is_Value v : is_value v = true -> progresses v
| Is_Redex E e e' : reduces effects s e e' -> progresses (plug E e)
| Is_Call E op L Ts v n : is_value v = true -> free effects s L n E ->
    progresses (plug E (App (Op op L Ts) v)).

Lemma handled_call_progresses how M E op L Ts v h B outer :
  formed Var [] (Handle how M (plug E (App (Op op L Ts) v)) h) B outer -> is_value v = true ->
  catches effects s L M -> free effects s L 0 E ->
  progresses (Handle how M (plug E (App (Op op L Ts) v)) h).
Proof.
  intros form value caught unhandled.
  inversion form
    as [| | | | | | | | | | ? ? m Us parent ? ? ? ? ? ? label _ declares body _ clauses |].
  apply runs_call in body as (l & Ss & child & signature & same & _ & declared & found & _).
  rewrite subst_id in label. subst. pose proof caught as (? & ? & ? & ? & [=] & [=] & below & _).
  subst. rewrite (proj2 Xi_proper _ _ _ _ below declared declares) in found.
  destruct (answers_clause _ _ _ _ _ _ _ _ _ _ clauses found) as (p & k & e & chosen & _).
  destruct how; [destruct (is_erased s) eqn:erased|]; eapply (Is_Redex Hole);
    [eapply R_Handle2' | eapply R_Handle2 | eapply R_SHandle]; eassumption.
Qed.

Lemma progress e : forall A effect, runs Var [] e A effect -> progresses e.
Proof.
  induction e as [| | | | d vs | v1 _ v2 _ | v _ T | x e1 IH e2 _ | v _ d xs e _
                 | how M e IH h | M e IH];
    intros A effect typing; try (now apply Is_Value);
    inversion typing as [? U latent ? ? form]; subst.
  - apply Is_Value. clear typing. cbn. clear - form. revert U latent form.
    induction vs as [|v vs IH]; intros U latent form; inversion form; subst; cbn;
      eauto using andb_true_intro.
  - inversion form; subst.
    edestruct (canonical_arrow v1) as (? & ? & ? & function & _); [eassumption..|].
    inversion function; subst; try discriminate.
    + eapply (Is_Redex Hole). now apply R_App.
    + eapply (Is_Call Hole); [assumption | constructor].
  - inversion form; subst. edestruct (canonical_poly v) as (? & -> & _); [eassumption..|].
    eapply (Is_Redex Hole), R_TApp.
  - inversion form; subst. edestruct IH as [| E | E]; [eassumption | ..].
    + eapply (Is_Redex Hole). now apply R_Let.
    + eapply (Is_Redex (InLet x E e2)); eassumption.
    + eapply (Is_Call (InLet x E e2)); eauto using Free_Let.
  - inversion form; subst. edestruct (canonical_data v) as (vs & ? & fields); [eassumption..|].
    subst. eapply (Is_Redex Hole), R_Match;
      [assumption | now rewrite (Forall2_same_length fields)].
  - assert (inside : progresses e) by (inversion form; eauto).
    destruct inside as [| E | E op L Ts v n].
    + destruct (return_clause h) eqn:returns. eapply (Is_Redex Hole), R_Handle1; eassumption.
    + eapply (Is_Redex (InHandle how M E h)); eassumption.
    + destruct (catches_reflect L M); [destruct n; [now eapply handled_call_progresses; eauto|]|];
        eapply (Is_Call (InHandle how M E h)); eauto using Free_Handle, Free_Other_Handle.
  - assert (inside : progresses e) by (inversion form; eauto).
    destruct inside as [| E | E op L Ts v n].
    + eapply (Is_Redex Hole). now apply R_Lift.
    + eapply (Is_Redex (InLift M E)); eassumption.
    + destruct (catches_reflect L M); eapply (Is_Call (InLift M E));
        eauto using Free_Lift, Free_Other_Lift.
Qed.

(** Preservation. *)

Hypothesis nests_serve : no_nest_goes_wrong effects programs s.

Lemma runs_put_all xs : forall vs As e B effect, Forall2 closed_value vs As ->
  runs Var (combine xs As ++ []) e B effect -> runs Var [] (put_all (combine xs vs) e) B effect.
Proof.
  induction xs as [|x xs IH]; intros vs As e B effect [|v A ? ? [value typing] rest]; cbn; trivial.
  intros body. apply (IH _ _ _ _ _ rest). eauto using runs_put_first.
Qed.

(* The one step that needs the nest: the call has the arguments that the handler expects. *)
Lemma handled_call_runs nest how M E op L Ts v h p k e B outer :
  formed Var [] (Handle how M (plug E (App (Op op L Ts) v)) h) B outer -> allows nest outer ->
  is_value v = true -> catches effects s L M -> free effects s L 0 E ->
  clause op h = Some (p, k, e) ->
  runs Var [] (put_all [(k, continuation (match how with Deep => InHandle Deep M E h | _ => E end));
                        (p, v)] (subst_types (putting Ts) e)) B outer.
Proof.
  intros form allowed value caught unhandled chosen.
  pose proof (runs_call (InHandle how M E h) _ _ _ _ _ _ (formed_runs _ _ _ _ _ _ _ _ _ form))
    as (l & Ss & child & signature & -> & comes & declared & found & all & given & deep & inside).
  pose proof (nests_serve _ _ comes (inside _ allowed)) as served. unfold serves in served.
  cbn [nest_of] in served. rewrite (free_in_force _ _ _ unhandled) in served.
  cbn [skipn in_force] in served. destruct (catches_reflect (named l Ss) M); [|easy].
  destruct caught as (? & ? & m & Us & [= <- <-] & -> & below & _).
  unfold same_arguments in served. cbn [arguments_of] in served.
  destruct list_eq_dec as [<-|]; [|easy].
  inversion form
    as [| | | | | | | | | | ? ? ? ? parent ? ? ? ? ? ? label _ declares body _ clauses |].
  rewrite subst_id in label. injection label as <- <-. subst.
  rewrite <- (proj2 Xi_proper _ _ _ _ below declared declares) in clauses.
  destruct (answers_clause _ _ _ _ _ _ _ _ _ _ clauses found) as (? & ? & ? & same & answer).
  rewrite chosen in same. injection same as <- <- <-.
  eapply (runs_put_all [k; p] [_; _] [_; _]); [|apply runs_instance, answer, all].
  repeat constructor; trivial. destruct how; [exact deep|].
  apply runs_call in body as (? & ? & ? & ? & [= <- <-] & _ & again & found' & _ & _ & shallow & _).
  rewrite declared in again. injection again as <-. rewrite found in found'.
  now injection found' as <-.
Qed.

Lemma preservation_in_reduction nest e e' A effect : reduces effects s e e' ->
  formed Var [] e A effect -> allows nest effect -> runs Var [] e' A effect.
Proof.
  intros reduction form allowed.
  destruct reduction as [f x e v | k e T | | d vs xs e | | | | |];
    try (now eapply (handled_call_runs _ Deep); eauto);
    try (now eapply (handled_call_runs _ Shallow); eauto); inversion form; subst.
  - edestruct (canonical_arrow (Fun f x e)) as (? & ? & ? & function & ? & ? & ?); [eassumption..|].
    pose proof (formed_runs _ _ _ _ _ _ _ _ _ function). inversion function; subst.
    eapply (runs_put_all [x; f] [_; _] [_; _]); [|cbn; eauto using runs_sub].
    repeat constructor; eauto using runs_sub, W_Refl.
  - edestruct (canonical_poly (TFun k e)) as (? & [=] & instances); [eassumption..|].
    subst. rewrite subst_id in *. now apply runs_instance, instances.
  - eauto using runs_put_first, value_any_effect.
  - edestruct (canonical_data (Construct d vs)) as (? & same & fields); [eassumption..|].
    injection same as <-. eauto using runs_put_all.
  - eauto using value_any_effect.
  - eauto using runs_put_first, value_any_effect, answers_return.
Qed.

Lemma steps_preserve e e' A : steps effects s e e' -> runs Var [] e A pure -> runs Var [] e' A pure.
Proof.
  induction 1 as [| ? ? ? [E e e' reduction] _ IH]; [trivial|].
  intros (B & inner & hole & replace & inside)%runs_plug.
  apply IH, replace, (preservation_in_reduction (nest_of E []) _ _ _ _ reduction hole).
  apply inside, Allows_Empty.
Qed.

(* Effect Safety. *)
Lemma runs_not_stuck e A :
  runs Var [] e A pure -> is_value e = true \/ exists e', step effects s e e'.
Proof.
  intros typing. destruct (progress _ _ _ typing) as [| | E op L Ts v n _ unhandled];
    eauto using E_Eval.
  apply runs_call in typing as (? & ? & ? & ? & _ & comes & _ & _ & _ & _ & _ & inside).
  generalize (nests_serve _ _ comes (inside [] (Allows_Empty _ _ _ _))). unfold serves.
  now rewrite (free_in_force _ _ _ unhandled), skipn_nil.
Qed.

End Soundness.

(* Type and Effect Safety. *)
Proposition nests_suffice effects programs s : commutes_with_substitution effects ->
  no_nest_goes_wrong effects programs s -> safe effects programs s.
Proof.
  intros commutes nests_serve Xi e A e' Xi_proper typing reaches.
  apply (runs_not_stuck _ _ _ Xi Xi_proper nests_serve _ A).
  apply (steps_preserve _ _ _ _ Xi_proper nests_serve _ _ _ reaches).
  rewrite <- (subst_id A), <- (subst_id (empty effects)).
  apply (typed_runs _ _ _ _ commutes Xi_proper _ _ _ _ _ typing). now split; [|intros []].
Qed.

(* Substitution keeps kinds, so whatever comes up in a running program is closed and well kinded. *)

(* An instance of a label of the language is one too. A closed scope may break this: if it lists
   only [Get Int], it has [Get a] but not [Get Bool]. *)
Definition labels_survive (programs : language) : Prop :=
  forall l Ss sigma, has_label programs l Ss ->
    map kind_of (map (subst sigma) Ss) = map kind_of Ss ->
    has_label programs l (map (subst sigma) Ss).

Lemma open_labels_survive programs : closed_scope programs = None -> labels_survive programs.
Proof.
  intros open l Ss sigma (listed & shaped & _) same. unfold has_label. now rewrite same, open.
Qed.

Section Kinding.
Variables (effects : algebra) (programs : language).
Local Notation kinded := (kinded effects programs).

(* sigma puts a typelike over Delta' for each variable of Delta, of the kind of that variable. *)
Definition well_kinded_substitution Delta (sigma : substitution) Delta' : Prop :=
  forall index k, nth_error Delta index = Some k -> kinded Delta' (sigma k index) k.

Lemma all_kinded_kind_of Delta Ss Ks : Forall2 (kinded Delta) Ss Ks -> map kind_of Ss = Ks.
Proof. induction 1; cbn; f_equal; eauto using kinded_kind_of. Qed.

Hypothesis survive : labels_survive programs.

(* For a class of substitutions that can go under a binder. It serves renamings, and then all. *)
Lemma kinded_subst_among (class : list kind -> substitution -> list kind -> Prop) :
  (forall Delta sigma Delta', class Delta sigma Delta' ->
     well_kinded_substitution Delta sigma Delta' /\
     forall k, class (k :: Delta) (under 1 sigma) (k :: Delta')) ->
  forall Delta T k, kinded Delta T k ->
  forall sigma Delta', class Delta sigma Delta' -> kinded Delta' (subst sigma T) k.
Proof.
  intros closed Delta T k well_kinded.
  induction well_kinded as [| Delta l Ss Ks known all IH | Delta F Ss Ks known _ IH
                           | Delta d As _ IH | | |] using kinded_induction;
    intros sigma Delta' member; destruct (closed _ _ _ member) as [keeps inside]; cbn;
    auto using K_Cons_Constant, K_Fun, K_Poly.
  - assert (after : Forall2 (kinded Delta') (map (subst sigma) Ss) Ks).
    { clear known all. induction IH; constructor; auto. }
    apply K_Cons_Label with Ks; [apply survive|]; trivial.
    now rewrite (all_kinded_kind_of _ _ _ all), (all_kinded_kind_of _ _ _ after).
  - apply K_Cons_Effect with Ks; trivial. clear known. induction IH; constructor; auto.
  - apply K_Cons_Data. rewrite map_map. induction IH; constructor; auto.
Qed.

(* Weakening. *)
Lemma kinded_shift_one Delta T k k' : kinded Delta T k -> kinded (k' :: Delta) (shift 1 T) k.
Proof.
  intros well_kinded. unfold shift. rewrite rename_as_subst.
  apply (kinded_subst_among (fun Delta sigma Delta' => forall index k,
    nth_error Delta index = Some k ->
    exists index', sigma k index = Var k index' /\ nth_error Delta' index' = Some k))
    with (2 := well_kinded); [clear | eauto].
  intros Delta sigma Delta' renames. split.
  - intros index k (? & -> & ?)%renames. now apply K_Var.
  - intros k [|index] k' found; [now exists 0|]. rewrite under_one.
    destruct (renames _ _ found) as (index' & -> & ?). now exists (S index').
Qed.

(* Substitution of Typelikes. *)
Lemma kinded_substituted Delta T k : kinded Delta T k -> forall sigma Delta',
  well_kinded_substitution Delta sigma Delta' -> kinded Delta' (subst sigma T) k.
Proof.
  apply kinded_subst_among. clear Delta k. intros Delta sigma Delta' keeps. split; [assumption|].
  intros k [|index] k' found; [now apply K_Var|]. rewrite under_one.
  now apply kinded_shift_one, keeps.
Qed.

Lemma comes_up_closed k T : comes_up effects programs k T -> kinded [] T k.
Proof. induction 1; eapply kinded_substituted; eassumption. Qed.

(* Further variables do no harm. *)
Lemma kinded_further Delta further T k : kinded Delta T k -> kinded (Delta ++ further) T k.
Proof.
  intros well_kinded. rewrite <- (subst_id T). apply (kinded_substituted _ _ _ well_kinded).
  intros index k' found. apply K_Var. rewrite nth_error_app1; [easy|].
  apply nth_error_Some. congruence.
Qed.

Lemma equiv_further Delta further a b :
  equiv effects programs Delta a b -> equiv effects programs (Delta ++ further) a b.
Proof. induction 1; eauto using equiv, kinded_further. Qed.

End Kinding.

(* The paper's laws and safety conditions, and its theorem that they make a setting safe. *)

Section Statements.
Variables (effects : algebra) (programs : language).
Local Notation kinded := (kinded effects programs).
Local Notation concat := (concat effects programs).
Local Notation joins := (joins effects programs).
Local Notation single := (single effects).

(* a ~ b. As in [joins], a derivation may use further variables. *)
Definition equivalent (Delta : list kind) (a b : typelike) : Prop :=
  kinded Delta a Eff /\ kinded Delta b Eff /\ exists further,
    incl further (polymorphic programs) /\ equiv effects programs (Delta ++ further) a b.

Lemma concat_is_kinded Delta a b c :
  concat Delta (a, b, c) -> kinded Delta a Eff /\ kinded Delta b Eff /\ kinded Delta c Eff.
Proof. inversion 1 as [? ? ? ? ? _ _ _ all]. rewrite Forall_forall in all. cbn in all. auto 8. Qed.

Lemma joins_iff Delta a b c :
  joins Delta a b c <-> exists whole, concat Delta (a, b, whole) /\ equivalent Delta whole c.
Proof.
  split.
  - intros (whole & further & joined & ? & ?). exists whole. repeat split; eauto.
    apply (concat_is_kinded _ _ _ _ joined).
  - intros (whole & ? & _ & ? & further & ?). now exists whole, further.
Qed.

Definition substitution_law : Prop :=
  forall Delta sigma Delta',
    incl Delta (polymorphic programs) -> incl Delta' (polymorphic programs) ->
    well_kinded_substitution effects programs Delta sigma Delta' ->
    (forall a b, equivalent Delta a b -> equivalent Delta' (subst sigma a) (subst sigma b)) /\
    (forall a b c, concat Delta (a, b, c) ->
       joins Delta' (subst sigma a) (subst sigma b) (subst sigma c)).

(* The rest is about effects over some variables. The paper asks it for any, but the theorem below
   needs it only for none. *)
Variable Delta : list kind.

Definition single_is_kinded : Prop := forall L, kinded Delta L Lab -> kinded Delta (single L) Eff.

Definition unit_law : Prop :=
  forall a, kinded Delta a Eff ->
    joins Delta a (empty effects) a /\ joins Delta (empty effects) a a.

Definition associativity_law : Prop :=
  forall a b c whole, (exists ab, concat Delta (a, b, ab) /\ joins Delta ab c whole) <->
                      (exists bc, concat Delta (b, c, bc) /\ joins Delta a bc whole).

Definition congruence_law : Prop :=
  forall a a' b b' c, equivalent Delta a a' -> equivalent Delta b b' -> concat Delta (a, b, c) ->
    (exists c', concat Delta (a', b', c')) /\
    (forall c', concat Delta (a', b', c') -> equivalent Delta c c').

(* ⌈L⌉ ⧀ e *)
Definition has_first (L e : typelike) : Prop :=
  kinded Delta L Lab /\ exists rest, joins Delta (single L) rest e.

(* ⌈L1⌉ ⊙ (... ⊙ (⌈Ln⌉ ⊙ rest)) ~ e *)
Fixpoint in_front (Ls : list typelike) (rest e : typelike) : Prop :=
  match Ls with
  | [] => equivalent Delta rest e
  | L :: Ls => kinded Delta L Lab /\ exists e', joins Delta (single L) e' e /\ in_front Ls rest e'
  end.

Definition nonempty_condition : Prop := forall L, ~ has_first L (empty effects).

(* Without sublabels, [sublabel] is equality. *)
Definition preservation_condition : Prop :=
  forall L M e e', has_first L e -> kinded Delta M Lab -> joins Delta (single M) e' e ->
    ~ sublabel (sublabels effects) L M -> has_first L e'.

Definition removal_condition : Prop :=
  forall L Ls e1 e2 e, joins Delta (single L) e1 e -> in_front (Ls ++ [L]) e2 e -> ~ In L Ls ->
    in_front Ls e2 e1.

Definition uniqueness_condition : Prop :=
  forall l Ss Ts e, has_first (named l Ss) e -> has_first (named l Ts) e -> Ss = Ts.

End Statements.

Record obeys_laws (effects : algebra) (programs : language) : Prop := {
  obeys_kinds : single_is_kinded effects programs [];
  obeys_unit : unit_law effects programs [];
  obeys_associativity : associativity_law effects programs [];
  obeys_congruence : congruence_law effects programs [];
  obeys_substitution : substitution_law effects programs }.

Record meets_conditions (effects : algebra) (programs : language) (s : setting) : Prop := {
  meets_nonempty : nonempty_condition effects programs [];
  meets_preservation : preservation_condition effects programs [];
  meets_removal : has_lifts s = true -> removal_condition effects programs [];
  meets_uniqueness : is_erased s = true -> uniqueness_condition effects programs [];
  meets_no_sublabels : s = Core \/ sublabels effects = [] }.

Section Conditions.
Variables (effects : algebra) (programs : language) (s : setting).
Hypothesis survive : labels_survive programs.
Hypothesis laws : obeys_laws effects programs.
Hypothesis conditions : meets_conditions effects programs s.
Local Notation closed := (kinded effects programs []).
Local Notation concat := (concat effects programs []).
Local Notation joins := (joins effects programs []).
Local Notation equivalent := (equivalent effects programs []).
Local Notation has_first := (has_first effects programs []).
Local Notation in_front := (in_front effects programs []).
Local Notation single := (single effects).
Local Notation is_caught := (is_caught effects s).
Local Notation allows := (allows effects programs s).

(** Closed effects are a partial monoid. *)

Lemma equivalent_refl a : closed a Eff -> equivalent a a.
Proof. repeat split; trivial. exists []. split; [easy | apply By_Reflexivity]. Qed.

Lemma equivalent_sym a b : equivalent a b -> equivalent b a.
Proof. intros (? & ? & ? & ? & ?). repeat split; eauto using By_Symmetry. Qed.

(* The substitution law moves the further variables of one derivation past those of the other. *)
Lemma equivalent_trans a b c : equivalent a b -> equivalent b c -> equivalent a c.
Proof.
  intros (? & _ & further & abstracted & first) second. pose proof second as (_ & ? & _).
  apply (obeys_substitution _ _ laws [] Var further) in second as (_ & _ & more & ? & second);
    [|easy | easy | now intros []].
  rewrite !subst_id in second. repeat split; trivial. exists (further ++ more).
  split; [now apply incl_app|].
  apply By_Transitivity with b; [now apply (equiv_further _ _ survive further) | assumption].
Qed.

Lemma joins_closed a b c : joins a b c -> closed a Eff /\ closed b Eff /\ closed c Eff.
Proof. now intros (whole & _ & joined%concat_is_kinded & ? & _). Qed.

Lemma joins_result a b c c' : joins a b c -> equivalent c c' -> joins a b c'.
Proof. rewrite !joins_iff. intros (whole & ? & ?) ?. eauto using equivalent_trans. Qed.

Lemma joins_left a a' b c : joins a b c -> equivalent a a' -> joins a' b c.
Proof.
  rewrite !joins_iff. intros (whole & joined & ?) same.
  destruct (concat_is_kinded _ _ _ _ _ _ joined) as (_ & second%equivalent_refl & _).
  destruct (obeys_congruence _ _ laws _ _ _ _ _ same second joined) as [[whole' ?] ?].
  exists whole'. eauto using equivalent_trans, equivalent_sym.
Qed.

Lemma joins_associate a b c ab whole : joins a b ab -> joins ab c whole ->
  exists bc, joins b c bc /\ joins a bc whole.
Proof.
  intros (exact & first & same)%joins_iff second.
  destruct (proj1 (obeys_associativity _ _ laws a b c whole)) as (bc & joined & ?).
  - eauto using joins_left, equivalent_sym.
  - exists bc. split; [|assumption]. apply joins_iff. exists bc. split; [assumption|].
    apply equivalent_refl, (concat_is_kinded _ _ _ _ _ _ joined).
Qed.

Lemma fact_joins a b c : fact effects programs a b c -> joins a b c.
Proof.
  intros [Delta sigma x y z [abstracted instances] (whole & joined & same)%joins_iff].
  destruct (obeys_substitution _ _ laws Delta sigma []) as [? ?]; try easy.
  - intros index k found. now apply comes_up_closed, instances.
  - eauto using joins_result.
Qed.

Lemma has_first_single L : closed L Lab -> has_first L (single L).
Proof.
  intros label. split; [assumption|]. exists (empty effects).
  apply (obeys_unit _ _ laws), (obeys_kinds _ _ laws), label.
Qed.

(** Labels. *)

Lemma label_closed L : comes_up effects programs Lab L -> closed L Lab.
Proof. now apply comes_up_closed. Qed.

Lemma closed_is_named L : closed L Lab -> exists l Ss, L = named l Ss.
Proof. inversion 1 as [? ? index found | | | | | |]; [now destruct index | eauto]. Qed.

Lemma sublabel_is_caught L M :
  closed L Lab -> sublabel (sublabels effects) L M -> is_caught L M = true.
Proof.
  intros (l & Ss & ->)%closed_is_named above.
  destruct (catches_reflect effects s (named l Ss) M) as [|[]]; trivial.
  destruct above as [<- | (? & m & ? & [= <- <-] & -> & ?)].
  - exists l, Ss, l, Ss. unfold is_below. rewrite Nat.eqb_refl. auto.
  - exists l, Ss, m, Ss. auto.
Qed.

Lemma is_below_nil l m : is_below [] l m = true -> l = m.
Proof. unfold is_below. cbn. rewrite orb_false_r. apply Nat.eqb_eq. Qed.

Lemma caught_catches L M : is_caught L M = true -> catches effects s L M.
Proof. now destruct (catches_reflect effects s L M). Qed.

(* Two labels that both come first have the same arguments, if they could catch one call. *)
Lemma caught_arguments L M N e : is_caught L M = true -> is_caught L N = true ->
  has_first M e -> has_first N e -> arguments_of M = arguments_of N.
Proof.
  intros (l & Ss & m & Ts & -> & -> & below & first)%caught_catches.
  intros (? & ? & n & Us & [= <- <-] & -> & below' & second)%caught_catches.
  cbn [arguments_of]. destruct (is_erased s) eqn:erased; [|destruct first, second; congruence].
  destruct (meets_no_sublabels _ _ _ conditions) as [core | none]; [now rewrite core in erased|].
  rewrite none in *. apply is_below_nil in below as <-, below' as <-.
  now apply (meets_uniqueness _ _ _ conditions).
Qed.

(** Without lifts, an effect that has L first is allowed only where L is served. *)

Lemma served_without_lifts L nest e : has_lifts s = false -> allows nest e -> has_first L e ->
  serves effects s nest L = true.
Proof.
  intros no_lifts allowed.
  induction allowed as [| ? ? ? ? _ IH joined%fact_joins
                       | nest M outer inner _ IH label%label_closed joined%fact_joins |];
    intros first; [| | | congruence].
  - now apply (meets_nonempty _ _ _ conditions) in first.
  - destruct first as (? & ? & first).
    destruct (joins_associate _ _ _ _ _ first joined) as (? & _ & ?).
    apply IH. split; eauto.
  - pose proof (fun M => sublabel_is_caught L M (proj1 first)) as above.
    unfold serves. cbn [in_force]. destruct (is_caught L M) eqn:caught.
    + unfold same_arguments. destruct list_eq_dec as [|[]]; trivial.
      apply (caught_arguments L L M inner); trivial; [apply above; now left | split; eauto].
    + apply IH, (meets_preservation _ _ _ conditions _ _ _ _ first label joined).
      intros ?%above. congruence.
Qed.

(** With lifts, the labels in front of an allowed effect are the first handlers in force.
    [in_front] stands for the paper's Label Inclusion. *)

Lemma in_front_result Ls rest e e' : in_front Ls rest e -> equivalent e e' -> in_front Ls rest e'.
Proof.
  destruct Ls; [apply equivalent_trans|]. intros (? & ? & ? & ?) ?. cbn. eauto using joins_result.
Qed.

Lemma in_front_app Ls Ms rest middle : in_front Ms rest middle ->
  forall e, in_front Ls middle e -> in_front (Ls ++ Ms) rest e.
Proof.
  intros later. induction Ls; intros e; [now apply in_front_result|].
  intros (? & ? & ? & ?). cbn. eauto.
Qed.

Lemma in_front_joins Ls rest b : forall a c, in_front Ls rest a -> joins a b c ->
  exists rest', in_front Ls rest' c.
Proof.
  induction Ls as [|L Ls IH]; intros a c front joined.
  - exists c. apply equivalent_refl, (joins_closed _ _ _ joined).
  - destruct front as (? & a' & first & front).
    destruct (joins_associate _ _ _ _ _ first joined) as (c' & later & ?).
    destruct (IH _ _ front later) as [rest' ?]. exists rest'. cbn. eauto.
Qed.

Section Lifts.
Hypothesis lifts : has_lifts s = true.

Lemma lifts_lack_sublabels : sublabels effects = [].
Proof.
  destruct (meets_no_sublabels _ _ _ conditions) as [core|]; [now rewrite core in lifts | easy].
Qed.

Lemma caught_same L M N e : is_caught L M = true -> is_caught L N = true ->
  has_first M e -> has_first N e -> M = N.
Proof.
  intros first second ? ?. assert (arguments_of M = arguments_of N) by eauto using caught_arguments.
  apply caught_catches in first as (l & ? & m & ? & -> & -> & below & _).
  apply caught_catches in second as (? & ? & n & ? & [= <- <-] & -> & below' & _).
  rewrite lifts_lack_sublabels in *. apply is_below_nil in below, below'. cbn in *. congruence.
Qed.

(* If M can come first, then it is among the labels in front, or can be the next one. *)
Lemma in_front_place L M rest : forall Ls e, has_first M e -> in_front Ls rest e ->
  exists before after more middle rest', Ls ++ more = before ++ M :: after /\
    in_front (before ++ [M]) middle e /\ in_front after rest' middle /\ ~ In M before /\
    (is_caught L M = true -> filter (is_caught L) before = []).
Proof.
  intros Ls. induction Ls as [|N Ls IH]; intros e first front.
  - destruct first as (? & middle & joined). exists [], [], [M], middle, middle.
    destruct (joins_closed _ _ _ joined) as (_ & ?%equivalent_refl & _). cbn. intuition eauto.
  - destruct front as (label & e' & joined & front). destruct (typelike_eq_dec N M) as [-> | other].
    + exists [], Ls, [], e', rest. rewrite app_nil_r.
      destruct (joins_closed _ _ _ joined) as (_ & ?%equivalent_refl & _). cbn. intuition eauto.
    + destruct (IH e') as (before & after & more & middle & rest' & place & ? & ? & ? & ?); trivial.
      { apply (meets_preservation _ _ _ conditions _ _ _ _ first label joined).
        rewrite lifts_lack_sublabels. intros [| (? & ? & ? & ? & ? & ?%is_below_nil)]; congruence. }
      exists (N :: before), after, more, middle, rest'. cbn. rewrite place.
      repeat split; eauto; [tauto|]. intros caught. destruct (is_caught L N) eqn:also; auto.
      destruct other. apply (caught_same L N M e); trivial. split; eauto.
Qed.

Lemma in_front_in_force L nest e : allows nest e -> forall Ls rest, in_front Ls rest e ->
  exists others, in_force effects s L nest = filter (is_caught L) Ls ++ others.
Proof.
  induction 1 as [| ? ? b ? _ IH joined%fact_joins
                 | nest M outer inner _ IH label%label_closed joined%fact_joins
                 | nest M outer inner _ _ IH label%label_closed joined%fact_joins];
    intros Ls rest front; cbn [in_force].
  - destruct Ls as [|M Ls]; [cbn; eauto|]. destruct front as (? & ? & ? & _).
    destruct (meets_nonempty _ _ _ conditions M). split; eauto.
  - destruct (in_front_joins _ _ _ _ _ front joined). eauto.
  - destruct (in_front_place L M rest Ls inner)
      as (before & after & more & middle & rest' & place & earlier & later & absent & none);
      [split; eauto | assumption |].
    pose proof (meets_removal _ _ _ conditions lifts _ _ _ _ _ joined earlier absent) as removed.
    destruct (IH _ _ (in_front_app _ _ _ _ later _ removed)) as [others ->].
    exists (filter (is_caught L) more ++ others).
    rewrite app_assoc, <- filter_app, place, !filter_app. cbn [filter].
    destruct (is_caught L M); [now rewrite none | reflexivity].
  - destruct (IH (M :: Ls) rest) as [others ->]; [cbn; eauto|].
    exists others. cbn [filter]. now destruct (is_caught L M).
Qed.

Lemma served_with_lifts L nest e : allows nest e -> has_first L e -> serves effects s nest L = true.
Proof.
  intros allowed (label & rest & joined).
  destruct (joins_closed _ _ _ joined) as (_ & ?%equivalent_refl & _).
  destruct (in_front_in_force L _ _ allowed [L] rest) as [others forced]; [cbn; eauto|].
  unfold serves, same_arguments. rewrite forced. cbn [filter].
  rewrite sublabel_is_caught; [cbn | assumption | now left]. now destruct list_eq_dec.
Qed.

End Lifts.

Proposition conditions_serve_nests : no_nest_goes_wrong effects programs s.
Proof.
  intros nest L first%label_closed%has_first_single allowed.
  destruct (has_lifts s) eqn:lifts; eauto using served_with_lifts, served_without_lifts.
Qed.

End Conditions.

(* Type and Effect Safety, in each of the four settings. *)
Proposition conditions_suffice effects programs s :
  commutes_with_substitution effects -> labels_survive programs ->
  obeys_laws effects programs -> meets_conditions effects programs s -> safe effects programs s.
Proof. auto using nests_suffice, conditions_serve_nests. Qed.

(* Typelikes of which parts are unknown, and questions about them. This and the next files check an
   invariant for all labels at once. None of them lists labels. *)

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

(* What follows from the answers so far. The solver may miss a contradiction, and is proved never to
   invent one. *)

Definition literal := (question * bool)%type.

(* The unknowns that have a value, and the answers that give none. *)
Record knowledge := { solved : list (pattern * pattern); answered : list literal }.

Definition no_knowledge := {| solved := []; answered := [] |}.

Fixpoint resolve (values : list (pattern * pattern)) (p : pattern) : pattern :=
  match p with
  | Node root parts => Node root (map (resolve values) parts)
  | Unknown _ _ =>
      match find (fun entry => is_same (fst entry) p) values with
      | Some entry => snd entry
      | None => p
      end
  end.

Fixpoint occurs_in (unknown p : pattern) : bool :=
  match p with Node _ parts => existsb (occurs_in unknown) parts | _ => is_same unknown p end.

(* An equation such as x = List x is forgotten. *)
Definition solve (unknown value : pattern) (values : list (pattern * pattern)) :=
  if occurs_in unknown value then values
  else (unknown, value) ::
       map (fun entry => (fst entry, resolve [(unknown, value)] (snd entry))) values.

(* Each step at the pair of its place. None is a contradiction. *)
Fixpoint pairwise {A B State} (one : A -> B -> State -> option State) xs ys (state : State) :=
  match xs, ys with
  | [], [] => Some state
  | x :: xs, y :: ys =>
      match one x y state with Some state => pairwise one xs ys state | None => None end
  | _, _ => None
  end.

Fixpoint unify (fuel : nat) (p q : pattern) (values : list (pattern * pattern)) :=
  match fuel, resolve values p, resolve values q with
  | 0, _, _ => Some values
  | S fuel, Node root ps, Node other qs =>
      if symbol_eq_dec root other then pairwise (unify fuel) ps qs values else None
  | S _, Node _ _ as value, unknown | S _, unknown, value => Some (solve unknown value values)
  end.

(* What p must be if it fits the mask. *)
Fixpoint unmasked (m : mask) (p : pattern) : pattern :=
  match m with
  | Anything => p
  | Rooted root masks =>
      Node root ((fix each place masks :=
        match masks with
        | [] => []
        | m :: masks => unmasked m (part place p) :: each (S place) masks
        end) 0 masks)
  end.

(* No value is nested deeper in a report. Running out would only lose a proof. *)
Definition nesting := 300.

Section Solver.
Variable order : list (nat * nat).

Definition ordered_pairs (known : knowledge) : list (pattern * pattern) :=
  flat_map (fun entry => match entry with
    | (Below p q, true) => [(resolve (solved known) p, resolve (solved known) q)]
    | _ => []
    end) (answered known).

Definition listed_pairs :=
  map (fun pair => (name_pattern (fst pair), name_pattern (snd pair))) order.

Fixpoint upwards (rounds : nat) (pairs : list (pattern * pattern)) (found : list pattern) :=
  let is_new pair :=
    existsb (is_same (fst pair)) found && negb (existsb (is_same (snd pair)) found) in
  match rounds, filter is_new pairs with
  | S rounds, (_ :: _) as new => upwards rounds pairs (map snd new ++ found)
  | _, _ => found
  end.

(* All that p is known to be below, since the order is reflexive and transitive. *)
Definition above (known : knowledge) (p : pattern) : list pattern :=
  upwards nesting (ordered_pairs known ++ listed_pairs) [p].

Definition are_unordered (p q : pattern) : bool :=
  match p, q with name_pattern l, name_pattern m => negb (is_below order l m) | _, _ => false end.

Definition is_contradicted (known : knowledge) (entry : literal) : bool :=
  match map_question (resolve (solved known)) (fst entry), snd entry with
  | Equal p q, false => is_same p q
  | Matches p m, false => fits m p
  | Below p q, false => existsb (is_same q) (above known p)
  | Below p _, true => existsb (are_unordered p) (above known p)
  | _, true => false
  end.

Definition with_answer (known : knowledge) (entry : literal) : option knowledge :=
  let equate p q := option_map (fun values => {| solved := values; answered := answered known |})
    (unify nesting p q (solved known)) in
  match entry with
  | (Equal p q, true) => equate p q
  | (Matches p m, true) => let p := resolve (solved known) p in equate p (unmasked m p)
  | _ => Some {| solved := solved known; answered := entry :: answered known |}
  end.

(* The part of a case in which a question has this answer, unless there is none. *)
Definition assume (known : knowledge) (entry : literal) : option knowledge :=
  match with_answer known entry with
  | Some more => if existsb (is_contradicted more) (answered more) then None else Some more
  | None => None
  end.

(** Soundness: if the values [env] are in a case, they are in the part with their answer. *)

Hypothesis order_is_transitive : forall l m n,
  is_below order l m = true -> is_below order m n = true -> is_below order l n = true.

Variable env : environment.

Definition is_true_of (entry : literal) : Prop := answer_to order env (fst entry) = snd entry.

Definition solves (values : list (pattern * pattern)) : Prop :=
  forall entry, In entry values -> fill env (fst entry) = fill env (snd entry).

Definition agrees_with (known : knowledge) : Prop :=
  solves (solved known) /\ Forall is_true_of (answered known).

Lemma fill_resolve values p : solves values -> fill env (resolve values p) = fill env p.
Proof.
  intros sound. induction p as [from path | root parts each] using pattern_induction.
  - cbn [resolve]. destruct (find _ values) as [entry |] eqn:found; [| reflexivity].
    apply find_some in found as [member same].
    destruct (is_same_spec (fst entry) (Unknown from path)) as [<- |]; [| easy].
    symmetry. auto.
  - cbn. f_equal. rewrite map_map. now apply map_ext_Forall.
Qed.

Lemma solve_sound unknown value values :
  solves values -> fill env unknown = fill env value -> solves (solve unknown value values).
Proof.
  intros sound same. unfold solve. destruct (occurs_in unknown value); [assumption |].
  intros entry [<- | member]; [assumption |].
  apply in_map_iff in member as (old & <- & member). cbn [fst snd].
  rewrite fill_resolve; [auto |]. now intros only [<- | []].
Qed.

Lemma unify_sound fuel : forall p q values, solves values -> fill env p = fill env q ->
  exists more, unify fuel p q values = Some more /\ solves more.
Proof.
  induction fuel as [| fuel deeper]; intros p q values sound same; [now exists values |].
  rewrite <- (fill_resolve values p), <- (fill_resolve values q) in same by assumption. cbn [unify].
  destruct (resolve values p) as [from path | root ps], (resolve values q) as [| other qs];
    eauto using solve_sound.
  injection same as <- same. destruct (symbol_eq_dec root root); [| easy].
  revert qs values sound same.
  induction ps as [| first ps rest]; intros [| second qs] values sound same; try easy; cbn;
    [eauto |].
  injection same as heads tails.
  destruct (deeper first second values sound heads) as (more & -> & still). auto.
Qed.

Lemma unmasked_sound m : forall p, fits m (fill env p) = true ->
  fill env (unmasked m p) = fill env p.
Proof.
  induction m as [| root masks each] using mask_induction; intros p fitting; [reflexivity |].
  cbn in *. destruct (fill env p) as [| other parts] eqn:value; [easy |].
  destruct (symbol_eq_dec root other) as [<- |]; [f_equal | easy].
  assert (places : forall i, nth i parts (Node Of_Arguments []) = fill env (part (i + 0) p)).
  { intros i. now rewrite fill_part, value, Nat.add_0_r. }
  clear value. revert parts fitting places. generalize 0.
  induction each as [| m masks first _ rest]; intros start [| q parts] fitting places; try easy.
  apply andb_true_iff in fitting as [head tail]. pose proof (places 0) as here. cbn in here.
  subst q.
  cbn. f_equal; [auto |]. apply rest; [assumption |].
  intros i. rewrite Nat.add_succ_r. apply (places (S i)).
Qed.

Lemma pattern_below_cases p q : is_pattern_below order p q = true <->
  p = q \/ exists l m, p = name_pattern l /\ q = name_pattern m /\ is_below order l m = true.
Proof.
  assert (by_names : (exists l m, p = name_pattern l /\ q = name_pattern m) \/
                     is_pattern_below order p q = is_same p q).
  { destruct p as [| [] []]; auto. destruct q as [| [] []]; eauto. }
  split.
  - destruct by_names as [(l & m & -> & ->) | ->]; [eauto 6 |].
    destruct (is_same_spec p q); now auto.
  - intros [<- | (l & m & -> & -> & ordered)]; [| assumption].
    destruct by_names as [(l & _ & -> & _) | ->]; [| now destruct (is_same_spec p p)].
    cbn. unfold is_below. now rewrite Nat.eqb_refl.
Qed.

Definition lies_below (p q : pattern) := is_pattern_below order (fill env p) (fill env q) = true.

Lemma lies_below_transitive p q r : lies_below p q -> lies_below q r -> lies_below p r.
Proof.
  unfold lies_below. intros lower upper.
  apply pattern_below_cases in lower as [-> | (l & m & -> & middle & lower)]; [assumption |].
  rewrite middle in upper.
  apply pattern_below_cases in upper as [<- | (same & n & [= <-] & -> & upper)]; cbn; eauto.
Qed.

Lemma ordered_pairs_sound known p q : agrees_with known ->
  In (p, q) (ordered_pairs known) -> lies_below p q.
Proof.
  intros [sound true_answers] member. apply in_flat_map in member as (entry & member & origin).
  rewrite Forall_forall in true_answers. apply true_answers in member.
  destruct entry as [[| | lower upper] []]; try easy. destruct origin as [[= <- <-] | []].
  unfold lies_below. now rewrite !fill_resolve.
Qed.

Lemma above_sound known p q : agrees_with known -> In q (above known p) -> lies_below p q.
Proof.
  intros agreeing. unfold above.
  assert (pairs : forall x y, In (x, y) (ordered_pairs known ++ listed_pairs) -> lies_below x y).
  { intros x y [member | member]%in_app_or; [now apply (ordered_pairs_sound known) |].
    apply in_map_iff in member as (pair & [= <- <-] & member). apply orb_true_iff. right.
    apply existsb_exists. exists pair. now rewrite !Nat.eqb_refl. }
  assert (so_far : forall x, In x [p] -> lies_below p x).
  { intros x [<- | []]. apply pattern_below_cases. now left. }
  revert so_far. generalize [p].
  induction nesting as [| rounds later]; intros found so_far; [auto |].
  cbn [upwards]. destruct (filter _ _) as [| first others] eqn:new; [auto |]. rewrite <- new.
  apply later. intros y [member | member]%in_app_or; [| auto].
  apply in_map_iff in member as ([x upper] & <- & [member [reached _]%andb_true_iff]%filter_In).
  apply existsb_exists in reached as (earlier & reached & same). cbn in same.
  destruct (is_same_spec x earlier) as [-> |]; [eauto using lies_below_transitive | easy].
Qed.

Lemma true_answer_is_not_contradicted known entry : agrees_with known -> is_true_of entry ->
  is_contradicted known entry = false.
Proof.
  intros agreeing truth. apply not_true_is_false. intros contradicted.
  destruct entry as [asked answer]. unfold is_true_of, is_contradicted in *. cbn [fst snd] in *.
  assert (same : answer_to order env (map_question (resolve (solved known)) asked) = answer).
  { clear contradicted. destruct asked; cbn in *; now rewrite !fill_resolve by apply agreeing. }
  destruct (map_question _ asked) as [p q | p m | p q], answer; try easy; cbn in same.
  - destruct (is_same_spec p q) as [-> |]; [| easy].
    now destruct (is_same_spec (fill env q) (fill env q)).
  - now rewrite fits_fill in same.
  - apply existsb_exists in contradicted as (upper & ordered%above_sound & apart); [| assumption].
    destruct p as [| [] []]; try easy. destruct upper as [| [] []]; try easy.
    unfold lies_below in ordered. cbn in *. now rewrite ordered in apart.
  - apply existsb_exists in contradicted as (upper & ordered%above_sound & equal); [| assumption].
    destruct (is_same_spec q upper) as [-> |]; [congruence | easy].
Qed.

Lemma with_answer_sound known entry : agrees_with known -> is_true_of entry ->
  exists more, with_answer known entry = Some more /\ agrees_with more.
Proof.
  intros [sound true_answers] truth.
  assert (equated : forall p q, fill env p = fill env q -> exists more,
    option_map (fun values => {| solved := values; answered := answered known |})
      (unify nesting p q (solved known)) = Some more /\ agrees_with more).
  { intros p q same. destruct (unify_sound nesting p q _ sound same) as (more & -> & still).
    eexists. now repeat split. }
  destruct entry as [[p q | p m | p q] []]; cbn [with_answer];
    try (eexists; repeat split; [assumption | now constructor]); apply equated.
  - unfold is_true_of in truth. cbn in truth. now destruct (is_same_spec (fill env p) (fill env q)).
  - symmetry. apply unmasked_sound. now rewrite fill_resolve.
Qed.

Lemma assume_sound known entry : agrees_with known -> is_true_of entry ->
  exists more, assume known entry = Some more /\ agrees_with more.
Proof.
  intros agreeing truth. unfold assume.
  destruct (with_answer_sound known entry agreeing truth) as (more & -> & still).
  destruct (existsb _ _) eqn:contradicted; [| eauto].
  apply existsb_exists in contradicted as (old & member & contradicted).
  rewrite true_answer_is_not_contradicted in contradicted; try easy.
  now apply (proj1 (Forall_forall _ _) (proj2 still)).
Qed.
End Solver.

(* Proof by cases. A query is followed along both answers to each question. Where it ends in false,
   the case has to be impossible. *)

(* One of the options is true, in each case in which the restriction applies. *)
Record restriction := { applies : knowledge -> bool; options : list literal }.

Definition always (options : list literal) := {| applies := fun _ => true; options := options |}.

Section Cases.
Variable order : list (nat * nat).

Definition is_excluded (known : knowledge) (entry : literal) : bool :=
  match assume order known entry with None => true | Some _ => false end.

(* Two names that are ordered are the same, or the order lists them. *)
Definition of_order (known : knowledge) : list restriction :=
  let both pair := Node Of_Arguments [fst pair; snd pair] in
  map (fun pair => always ((Equal (fst pair) (snd pair), true) ::
         map (fun listed => (Equal (both pair) (both listed), true)) (listed_pairs order)))
      (ordered_pairs known).

(* A question that could make some restriction true, which it is not yet. Any choice is sound. *)
Fixpoint open_question (known : knowledge) (all : list restriction) : option question :=
  match all with
  | [] => None
  | first :: others =>
      let is_given entry := is_excluded known (fst entry, negb (snd entry)) in
      match filter (fun entry => negb (is_excluded known entry)) (options first) with
      | (entry :: _) as left =>
          if existsb is_given left then open_question known others else Some (fst entry)
      | [] => open_question known others
      end
  end.

Definition in_both_cases (known : knowledge) (asked : question)
  (check : bool -> knowledge -> bool) :=
  forallb (fun answer =>
    match assume order known (asked, answer) with Some more => check answer more | None => true end)
    [true; false].

Fixpoint is_impossible (fuel : nat) (given : list restriction) (known : knowledge) : bool :=
  let all := given ++ of_order known in
  if existsb (fun one => applies one known && forallb (is_excluded known) (options one)) all
  then true
  else match fuel, open_question known all with
       | S fuel, Some asked => in_both_cases known asked (fun _ => is_impossible fuel given)
       | _, _ => false
       end.

(* The most questions on the way to a contradiction. *)
Definition patience := 40 * 100.

Fixpoint holds_by_cases (given : list restriction) (goal : query bool) (known : knowledge) : bool :=
  match goal with
  | Answer true => true
  | Answer false => is_impossible patience given known
  | Ask asked on => in_both_cases known asked (fun answer => holds_by_cases given (on answer))
  end.

Hypothesis order_is_transitive : forall l m n,
  is_below order l m = true -> is_below order m n = true -> is_below order l n = true.

Variable env : environment.

Definition is_kept (one : restriction) : Prop :=
  forall known, agrees_with order env known -> applies one known = true ->
    Exists (is_true_of order env) (options one).

Lemma in_both_cases_sound known asked check : agrees_with order env known ->
  in_both_cases known asked check = true ->
  exists more, agrees_with order env more /\ check (answer_to order env asked) more = true.
Proof.
  intros agreeing checked. unfold in_both_cases in checked. rewrite forallb_forall in checked.
  specialize (checked (answer_to order env asked)).
  destruct (assume_sound order order_is_transitive env known (asked, answer_to order env asked))
    as (more & assumed & still); [assumption | reflexivity |].
  rewrite assumed in checked. exists more. split; [assumption |].
  apply checked. destruct (answer_to order env asked); cbn; auto.
Qed.

Lemma order_is_kept known : agrees_with order env known -> Forall is_kept (of_order known).
Proof.
  intros agreeing. apply Forall_map, Forall_forall. intros [p q] ordered later _ _.
  apply (ordered_pairs_sound order env) in ordered; [| assumption].
  assert (equal : forall x y, fill env x = fill env y -> is_true_of order env (Equal x y, true)).
  { intros x y same. unfold is_true_of. cbn. rewrite same. apply is_same_refl. }
  apply pattern_below_cases in ordered as [same | (l & m & lower & upper & ordered)].
  { left. now apply equal. }
  apply orb_true_iff in ordered as [<-%Nat.eqb_eq | listed].
  { left. apply equal. cbn. congruence. }
  apply existsb_exists in listed as (pair & member & [<-%Nat.eqb_eq <-%Nat.eqb_eq]%andb_true_iff).
  right. apply Exists_map, Exists_map, Exists_exists. exists pair. split; [assumption |].
  apply equal. cbn. congruence.
Qed.

Lemma possible_case_is_not_impossible given fuel : Forall is_kept given ->
  forall known, agrees_with order env known -> is_impossible fuel given known <> true.
Proof.
  intros kept.
  assert (none_is_false : forall known, agrees_with order env known ->
    existsb (fun one => applies one known && forallb (is_excluded known) (options one))
      (given ++ of_order known) = false).
  { intros known agreeing. apply not_true_is_false.
    intros (one & member & [applying excluded]%andb_true_iff)%existsb_exists.
    assert (all : Forall is_kept (given ++ of_order known))
      by (apply Forall_app; auto using order_is_kept).
    rewrite Forall_forall in all.
    destruct (proj1 (Exists_exists _ _) (all one member known agreeing applying))
      as (entry & option & truth).
    rewrite forallb_forall in excluded. specialize (excluded entry option).
    unfold is_excluded in excluded.
    destruct (assume_sound order order_is_transitive env known entry) as (more & assumed & _);
      try easy.
    now rewrite assumed in excluded. }
  induction fuel as [| fuel deeper]; intros known agreeing; cbn [is_impossible];
    rewrite none_is_false by assumption; [easy |].
  destruct (open_question _ _) as [asked |]; [| easy].
  intros (more & still & impossible)%in_both_cases_sound; [| assumption].
  now apply (deeper more).
Qed.

Proposition by_cases given goal : Forall is_kept given ->
  holds_by_cases given goal no_knowledge = true -> outcome order env goal = true.
Proof.
  intros kept.
  assert (agreeing : agrees_with order env no_knowledge) by (split; [intros ? [] | constructor]).
  revert agreeing. generalize no_knowledge.
  induction goal as [[] | asked on each]; intros known agreeing checked; [reflexivity | |].
  - now apply possible_case_is_not_impossible in checked.
  - apply in_both_cases_sound in checked as (more & still & checked); [| assumption].
    now apply (each _ more).
Qed.
End Cases.

(* The rules and the cases of concat as data, so that a checker can read them. *)

Inductive name_template := Fixed (l : nat) | Name_at (i : nat).

Inductive template :=
| Value_at (i : nat)
| Open_label (name : name_template) (i : nat)     (* a variable stands for all its arguments *)
| Closed_label (name : name_template) (ts : list template)
| Built (h : head) (ts : list template).

Lemma template_induction (P : template -> Prop) :
  (forall i, P (Value_at i)) -> (forall name i, P (Open_label name i)) ->
  (forall name ts, Forall P ts -> P (Closed_label name ts)) ->
  (forall h ts, Forall P ts -> P (Built h ts)) -> forall t, P t.
Proof.
  intros value open closed built. fix recur 1.
  intros [i | name i | name ts | h ts]; [apply value | apply open | apply closed | apply built];
    induction ts; constructor; (apply recur || assumption).
Qed.

(* What the variables of a rule stand for. *)
Record binding := {
  name_at : nat -> nat; list_at : nat -> list typelike; value_at : nat -> typelike }.

Definition name_in (b : binding) (name : name_template) : nat :=
  match name with Fixed l => l | Name_at i => name_at b i end.

Fixpoint instance (b : binding) (t : template) : typelike :=
  match t with
  | Value_at i => value_at b i
  | Open_label name i => named (name_in b name) (list_at b i)
  | Closed_label name ts => named (name_in b name) (map (instance b) ts)
  | Built h ts => Apply h (map (instance b) ts)
  end.

Definition only (L : typelike) : binding :=
  {| name_at _ := 0; list_at _ := []; value_at _ := L |}.

Definition substituted (sigma : substitution) (b : binding) : binding :=
  {| name_at := name_at b;
     list_at i := map (subst sigma) (list_at b i);
     value_at i := subst sigma (value_at b i) |}.

Lemma subst_instance sigma b t : subst sigma (instance b t) = instance (substituted sigma b) t.
Proof.
  induction t using template_induction; cbn; f_equal; rewrite map_map; now apply map_ext_Forall.
Qed.

Inductive guard :=
| Are_same (is_so : bool) (t u : template)
| Is_sublabel (is_so : bool) (t u : template)
| Is_name_below (is_so : bool) (lower upper : name_template)
| Is_variable (is_so : bool) (i : nat)
| Is_one_variable (i : nat)
| Has_kind (i : nat) (k : kind).

Definition is_true_guard (order : list (nat * nat)) (b : binding) (g : guard) : Prop :=
  let as_said (is_so : bool) (P : Prop) := if is_so then P else ~ P in
  match g with
  | Are_same is_so t u => as_said is_so (instance b t = instance b u)
  | Is_sublabel is_so t u => as_said is_so (sublabel order (instance b t) (instance b u))
  | Is_name_below is_so lower upper => is_below order (name_in b lower) (name_in b upper) = is_so
  | Is_variable is_so i => is_variable (value_at b i) = is_so
  | Is_one_variable i => is_one_variable (list_at b i) = true
  | Has_kind i k => kind_of (value_at b i) = k
  end.

(* a ~ b, or a call of concat after its inner calls. *)
Inductive claim (A : Type) :=
| Rewrites (a b : A)
| Concatenates (inner : list (A * A * A)) (outer : A * A * A).
Arguments Rewrites {A}.
Arguments Concatenates {A}.

Definition map_call {A B} (f : A -> B) (one : A * A * A) :=
  let '(a, b, c) := one in (f a, f b, f c).

Definition map_claim {A B} (f : A -> B) (said : claim A) : claim B :=
  match said with
  | Rewrites a b => Rewrites (f a) (f b)
  | Concatenates inner outer => Concatenates (map (map_call f) inner) (map_call f outer)
  end.

Definition sides {A} (said : claim A) : list A :=
  match said with
  | Rewrites a b => [a; b]
  | Concatenates inner outer => flat_map (fun '(a, b, c) => [a; b; c]) (outer :: inner)
  end.

Lemma sides_map_claim {A B} (f : A -> B) said : sides (map_claim f said) = map f (sides said).
Proof.
  destruct said as [| inner [[a b] c]]; [reflexivity |]. cbn. do 3 f_equal.
  induction inner as [| [[] ?] ? rest]; cbn; now rewrite ?rest.
Qed.

Record equation := { guards : list guard; says : claim template }.

Record description := {
  empty_template : template; single_template : template; equations : list equation }.

Definition is_instance (effects : algebra) (all : list equation) (said : claim typelike) : Prop :=
  exists one b, In one all /\ said = map_claim (instance b) (says one) /\
    Forall (is_true_guard (sublabels effects) b) (guards one).

(* The data may have more equations and fewer guards than the algebra. *)
Record describes (data : description) (effects : algebra) : Prop := {
  describes_empty L : empty effects = instance (only L) (empty_template data);
  describes_single L : single effects L = instance (only L) (single_template data);
  describes_rules a b : rule effects a b -> is_instance effects (equations data) (Rewrites a b);
  describes_cases number inner outer : case effects number inner outer ->
    is_instance effects (equations data) (Concatenates inner outer) }.

Definition binding_of names lists values : binding :=
  {| name_at i := nth i names 0; list_at i := nth i lists [];
     value_at i := nth i values (Var Eff 0) |}.

(* Shows that a claim is this equation of the data, with this binding of its variables. *)
Ltac instance_of one b :=
  exists one, b;
  split; [repeat first [left; reflexivity | right] |];
  split; [reflexivity | repeat apply Forall_cons; [.. | apply Forall_nil]];
  try assumption; cbn; congruence.

Lemma described_commutes data effects : describes data effects ->
  commutes_with_substitution effects.
Proof.
  intros [empty_is single_is _ _] sigma. split.
  - rewrite (empty_is (Var Lab 0)) at 1. rewrite subst_instance. symmetry.
    exact (empty_is (sigma Lab 0)).
  - intros L. now rewrite !single_is, subst_instance.
Qed.

(** A template as a pattern, with an unknown for each of its variables. *)

Definition environment_of (L : typelike) (b : binding) : environment := fun from =>
  match from with
  | The_Call => encode L
  | The_Name i => name_pattern (name_at b i)
  | The_List i => Node Of_Arguments (map encode (list_at b i))
  | The_Value i => encode (value_at b i)
  end.

Notation its_name from := (Unknown from [0]).
Notation its_arguments from := (Unknown from [1]).
Definition unknown_label (from : source) := label_pattern (its_name from) (its_arguments from).

Definition pattern_of_name (name : name_template) : pattern :=
  match name with Fixed l => name_pattern l | Name_at i => Unknown (The_Name i) [] end.

Fixpoint pattern_of (variable : nat -> pattern) (t : template) : pattern :=
  match t with
  | Value_at i => variable i
  | Open_label name i => label_pattern (pattern_of_name name) (Unknown (The_List i) [])
  | Closed_label name ts =>
      label_pattern (pattern_of_name name) (Node Of_Arguments (map (pattern_of variable) ts))
  | Built h ts => apply_pattern h (map (pattern_of variable) ts)
  end.

Definition stands_for (variable : nat -> pattern) (L : typelike) (b : binding) : Prop :=
  forall i, fill (environment_of L b) (variable i) = encode (value_at b i).

Lemma fill_pattern_of_name L b name :
  fill (environment_of L b) (pattern_of_name name) = name_pattern (name_in b name).
Proof. now destruct name. Qed.

Lemma fill_pattern_of variable L b t : stands_for variable L b ->
  fill (environment_of L b) (pattern_of variable t) = encode (instance b t).
Proof.
  intros standing.
  induction t as [| | name ts each | h ts each] using template_induction;
    [apply standing | cbn; now rewrite fill_pattern_of_name | |];
    apply map_ext_Forall in each; [| destruct h]; cbn;
    now rewrite ?fill_pattern_of_name, !map_map, each.
Qed.

Fixpoint subtemplates (t : template) : list template :=
  t :: match t with Closed_label _ ts | Built _ ts => flat_map subtemplates ts | _ => [] end.

(* What a language says of the labels that come up when a program runs. *)

Section Labels.
Variables (effects : algebra) (programs : language).
Local Notation kinded := (kinded effects programs).
Local Notation comes_up := (comes_up effects programs).

Definition has_variables (k : kind) : bool :=
  if in_dec kind_eq_dec k (polymorphic programs) then true else false.

Lemma variable_is_polymorphic Delta index k : incl Delta (polymorphic programs) ->
  nth_error Delta index = Some k -> has_variables k = true.
Proof.
  intros included member%nth_error_In%included. unfold has_variables. now destruct (in_dec _ _ _).
Qed.

Definition label_mask (name arguments : mask) := Rooted Of_Label [name; arguments].

Definition apply_mask (h : head) (parts : list mask) : mask :=
  match h with
  | Label l => label_mask (Rooted (Of_Name l) []) (Rooted Of_Arguments parts)
  | _ => Rooted (Of_Head h) parts
  end.

(* A part of a listed label, with anything in each place that a variable can take. *)
Fixpoint argument_mask (T : typelike) : mask :=
  if has_variables (kind_of T) then Anything
  else match T with Apply h Ss => apply_mask h (map argument_mask Ss) | _ => Anything end.

Definition listed_mask (L : typelike) : mask :=
  match L with Apply h Ss => apply_mask h (map argument_mask Ss) | _ => Anything end.

Definition shape_mask (shape : list kind) : mask :=
  label_mask Anything (Rooted Of_Arguments (map (fun _ => Anything) shape)).

(* In each list, some mask fits or does not fit the label, as its flag says. *)
Definition label_facts : list (list (mask * bool)) :=
  let one_of {A} (f : A -> mask) (all : option (list A)) :=
    match all with Some all => [map (fun x => (f x, true)) all] | None => [] end in
  one_of listed_mask (closed_scope programs) ++ one_of shape_mask (shapes programs) ++
  map (fun '(l, shape) =>
        [(label_mask (Rooted (Of_Name l) []) Anything, false); (shape_mask shape, true)])
      (listed_names programs).

Definition is_possible (L : typelike) : Prop :=
  (exists l Ss, L = named l Ss) /\
  Forall (Exists (fun option => fits (fst option) (encode L) = snd option)) label_facts.

Lemma fits_apply h masks parts :
  fits (apply_mask h masks) (apply_pattern h parts) = pass (map fits masks) parts.
Proof.
  assert (same : forall root (b : bool), (if symbol_eq_dec root root then b else false) = b).
  { intros root b. now destruct (symbol_eq_dec root root). }
  destruct h; cbn -[symbol_eq_dec]; rewrite !same; cbn; now rewrite ?andb_true_r.
Qed.

Lemma pass_map {A B} (test : A -> B -> bool) (f : A -> B) xs :
  Forall (fun x => test x (f x) = true) xs -> pass (map test xs) (map f xs) = true.
Proof. induction 1 as [| x xs first _ rest]; cbn; now rewrite ?first, ?rest. Qed.

Lemma Forall2_left {A B} (P : A -> B -> Prop) xs ys :
  Forall2 P xs ys -> Forall (fun x => exists y, P x y) xs.
Proof. induction 1; eauto. Qed.

Lemma arguments_are_kinded Delta h Ss k :
  kinded Delta (Apply h Ss) k -> Forall (fun T => exists k, kinded Delta T k) Ss.
Proof. inversion 1; eauto 8 using Forall2_left. Qed.

(* Two instances of a typelike differ only where variables can stand. *)
Lemma instances_fit Delta sigma tau T : incl Delta (polymorphic programs) ->
  (forall k index, kind_of (tau k index) = k) -> (exists k, kinded Delta T k) ->
  fits (argument_mask (subst tau T)) (encode (subst sigma T)) = true.
Proof.
  intros included keeps_kinds.
  induction T as [k index | h Ss each |] using typelike_induction; intros [k' well_kinded].
  - assert (free : has_variables (kind_of (tau k index)) = true).
    { rewrite keeps_kinds. inversion well_kinded; subst. eauto using variable_is_polymorphic. }
    cbn [subst]. destruct (tau k index); cbn [argument_mask]; now rewrite free.
  - cbn [subst argument_mask encode]. destruct (has_variables _); [reflexivity |].
    rewrite fits_apply, !map_map. apply pass_map. apply arguments_are_kinded in well_kinded.
    rewrite Forall_forall in *. auto.
  - cbn. now destruct (has_variables Typ).
Qed.

Lemma label_is_possible Delta sigma l Ss : incl Delta (polymorphic programs) ->
  kinded Delta (named l Ss) Lab -> is_possible (subst sigma (named l Ss)).
Proof.
  intros included well_kinded. split; [cbn; eauto |].
  pose proof (arguments_are_kinded _ _ _ _ well_kinded) as arguments.
  assert (known : has_label programs l Ss) by now inversion well_kinded.
  destruct known as (listed & shaped & closed).
  assert (own : fits (shape_mask (map kind_of Ss)) (encode (subst sigma (named l Ss))) = true).
  { cbn. rewrite andb_true_r, !map_map. now apply pass_map, Forall_forall. }
  unfold label_facts. rewrite !Forall_app. repeat split.
  - destruct (closed_scope programs) as [all |]; constructor; [| constructor].
    destruct (closed all eq_refl) as (tau & keeps_kinds & member).
    apply Exists_map, Exists_exists. eexists. split; [exact member |].
    cbn [fst snd subst listed_mask encode]. rewrite fits_apply, !map_map. apply pass_map.
    revert arguments. apply Forall_impl. eauto using instances_fit.
  - destruct (shapes programs) as [all |]; constructor; [| constructor].
    apply Exists_map, Exists_exists. eauto.
  - apply Forall_map, Forall_forall. intros [m shape] member.
    destruct (Nat.eq_dec m l) as [-> | other].
    + right. left. now rewrite <- (listed shape).
    + left. cbn -[symbol_eq_dec]. destruct (symbol_eq_dec (Of_Name m) (Of_Name l)); [congruence |].
      reflexivity.
Qed.

(* A substitution for all variables, which puts only labels that can come up. *)
Definition is_admissible (theta : substitution) : Prop :=
  (forall k index, kind_of (theta k index) = k) /\ forall index, is_possible (theta Lab index).

Lemma kinded_label_cases Delta L : kinded Delta L Lab ->
  (exists index, L = Var Lab index) \/ exists l Ss, L = named l Ss.
Proof. inversion 1; eauto. Qed.

Lemma admissible_label Delta theta L : is_admissible theta -> incl Delta (polymorphic programs) ->
  kinded Delta L Lab -> is_possible (subst theta L).
Proof.
  intros [_ labels] included well_kinded.
  destruct (kinded_label_cases _ _ well_kinded) as [[index ->] | (l & Ss & ->)];
    [apply labels | now apply (label_is_possible Delta)].
Qed.

Lemma what_comes_up k T : comes_up k T -> kind_of T = k /\ (k = Lab -> is_possible T).
Proof.
  induction 1 as [Delta T k sigma well_kinded included _ values].
  pose proof well_kinded as whole.
  destruct well_kinded; [now apply values | split; try easy ..].
  intros _. now apply (label_is_possible Delta).
Qed.

(* One possible label is enough to give a value to every other variable too. *)
Lemma closing_extends L Delta sigma : is_possible L -> closes effects programs Delta sigma ->
  exists theta, is_admissible theta /\ forall T k, kinded Delta T k ->
    subst sigma T = subst theta T.
Proof.
  intros possible [_ values].
  set (other k := match k with Lab => L | _ => Var k 0 end).
  assert (other_kind : forall k, kind_of (other k) = k).
  { destruct possible as [(l & Ss & ->) _]. now intros []. }
  exists (fun k index => match nth_error Delta index with
                         | Some k' => if kind_eq_dec k' k then sigma k index else other k
                         | None => other k end).
  split; [split |].
  - intros k index. destruct (nth_error Delta index) as [k' |] eqn:found; [| apply other_kind].
    destruct (kind_eq_dec k' k) as [-> |]; [now apply what_comes_up, values | apply other_kind].
  - intros index. destruct (nth_error Delta index) as [k' |] eqn:found; [| assumption].
    destruct (kind_eq_dec k' Lab) as [-> |]; [| assumption]. apply (what_comes_up Lab); auto.
  - intros T k well_kinded. apply (subst_kinded_ext _ _ _ _ _ _ _ well_kinded).
    intros index k' ->. now destruct (kind_eq_dec k' k').
Qed.

Definition of_language (label : pattern) : list restriction :=
  map (fun all => always (map (fun option => (Matches label (fst option), snd option)) all))
      label_facts.

Lemma language_is_kept order env label L : fill env label = encode L -> is_possible L ->
  Forall (is_kept order env) (of_language label).
Proof.
  intros stands [_ facts]. apply Forall_map. revert facts. apply Forall_impl.
  intros all some known _ _. apply Exists_map. revert some. apply Exists_impl.
  intros option fitting. unfold is_true_of. cbn. now rewrite stands.
Qed.
End Labels.

(* A rule may have been used where L <> M was true of a variable and a label, before the variable
   became that label. Such a guard says something of the values that come up only if they are
   rigid: no variable of the language can have stood in them. *)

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

Variable Delta : list kind.
Hypothesis included : incl Delta (polymorphic programs).
Local Notation kinded := (kinded effects programs Delta).

Lemma ground_without_variables T : has_no_variables = true ->
  (exists k, kinded T k) -> is_ground T = true.
Proof.
  unfold has_no_variables. intros none.
  induction T as [k index | h Ss each |] using typelike_induction; intros [k' well_kinded].
  - inversion well_kinded as [? ? ? found | | | | | |]; subst.
    apply nth_error_In, included in found.
    now destruct (polymorphic programs).
  - apply arguments_are_kinded in well_kinded. apply forallb_forall.
    rewrite Forall_forall in *. auto.
  - inversion well_kinded. now destruct (polymorphic programs).
Qed.

Lemma plain_is_ground T k : kinded T k -> is_plain k = true -> is_ground T = true.
Proof.
  inversion 1 as [? ? ? found | | | | | |]; subst; try easy. destruct k; try easy.
  cbn. now rewrite (variable_is_polymorphic _ _ _ _ included found).
Qed.

Lemma plain_arguments_are_ground l Ss k : has_plain_arguments = true ->
  kinded (named l Ss) k -> forallb is_ground Ss = true.
Proof.
  intros [none | plain]%orb_true_iff well_kinded.
  { apply (ground_without_variables (named l Ss)); eauto. }
  inversion well_kinded as [| ? ? ? Ks (_ & shaped & _) arguments | | | | |]; subst.
  destruct (shapes programs) as [all |]; [| easy]. rewrite forallb_forall in plain.
  specialize (plain _ (shaped all eq_refl)). clear shaped well_kinded.
  induction arguments as [| T k Ss Ks first _ rest]; [reflexivity |].
  apply andb_true_iff in plain as [head tail]. rewrite (kinded_kind_of _ _ _ _ _ first) in head.
  cbn. rewrite (plain_is_ground T k); auto.
Qed.

Variable theta : substitution.
Hypothesis keeps_kinds : forall k index, kind_of (theta k index) = k.

Lemma rigid_is_monomorphic T : is_rigid (encode T) = true -> has_variables (kind_of T) = false.
Proof. destruct T as [| [] |]; try easy; now intros [?%negb_true_iff _]%andb_true_iff. Qed.

Lemma rigid_was_ground T : (exists k, kinded T k) ->
  is_rigid (encode (subst theta T)) = true -> is_ground T = true.
Proof.
  induction T as [k index | h Ss each |] using typelike_induction; intros [k' well_kinded] rigid.
  - apply rigid_is_monomorphic in rigid. cbn in rigid. rewrite keeps_kinds in rigid.
    inversion well_kinded; subst. now erewrite variable_is_polymorphic in rigid by eassumption.
  - assert (all : forallb is_rigid (map encode (map (subst theta) Ss)) = true ->
                  forallb is_ground Ss = true).
    { apply arguments_are_kinded in well_kinded. rewrite Forall_forall in each, well_kinded.
      rewrite !forallb_forall. auto using in_map. }
    destruct h; apply andb_true_iff in rigid as [_ rigid]; try exact (all rigid).
    apply orb_true_iff in rigid as [plain | rigid]; [| exact (all rigid)].
    exact (plain_arguments_are_ground _ _ _ plain well_kinded).
  - easy.
Qed.

Lemma rigid_arguments_were_ground l Ss k : kinded (named l Ss) k ->
  has_plain_arguments || forallb is_rigid (map encode (map (subst theta) Ss)) = true ->
  forallb is_ground Ss = true.
Proof.
  intros well_kinded [plain | rigid]%orb_true_iff; [eauto using plain_arguments_are_ground |].
  apply arguments_are_kinded in well_kinded. rewrite Forall_forall in well_kinded.
  rewrite forallb_forall in *. auto using rigid_was_ground, in_map.
Qed.
End Rigid.

(* What the guards of an equation and the language say of an instance, after a substitution. *)

(* Without sublabels this is an equation, which the solver likes better. *)
Definition ask_below (order : list (nat * nat)) := match order with [] => Equal | _ => Below end.

Lemma answer_below order env p q :
  answer_to order env (ask_below order p q) = is_pattern_below order (fill env p) (fill env q).
Proof.
  destruct order; [| reflexivity]. apply eq_true_iff_eq. cbn [ask_below answer_to].
  rewrite pattern_below_cases. destruct (is_same_spec (fill env p) (fill env q)) as [| other].
  - tauto.
  - split; [easy |]. intros [| (l & m & lower & upper & [->%Nat.eqb_eq |]%orb_true_iff)];
      (easy || congruence).
Qed.

Definition is_label_pattern (p : pattern) :=
  match p with label_pattern _ _ => true | _ => false end.

Lemma label_pattern_is_named env p L :
  is_label_pattern p = true -> fill env p = encode L -> exists l Ss, L = named l Ss.
Proof. destruct p as [| []]; try easy. destruct L as [| [] |]; (easy || eauto). Qed.

Section Guards.
Variables (effects : algebra) (programs : language) (one : equation).
Local Notation order := (sublabels effects).

Definition places : list template := flat_map subtemplates (sides (says one)).

Definition kinds_in (ts : list template) (Ks : list kind) : list (nat * kind) :=
  flat_map (fun pair => match pair with (Value_at i, k) => [(i, k)] | _ => [] end) (combine ts Ks).

(* The kinds of the variables, by their places and by the guards. *)
Definition known_kinds : list (nat * kind) :=
  kinds_in (sides (says one)) (map (fun _ => Eff) (sides (says one))) ++
  flat_map (fun t => match t with
    | Built (Constructor F) ts => kinds_in ts (nth F (constructors effects) [])
    | _ => []
    end) places ++
  flat_map (fun g => match g with Has_kind i k => [(i, k)] | _ => [] end) (guards one).

(* The variable stands in a side, and has such a kind. *)
Definition is_of_kind (test : kind -> bool) (i : nat) : bool :=
  existsb (fun t => match t with Value_at j => j =? i | _ => false end) places &&
  existsb (fun known => (fst known =? i) && test (snd known)) known_kinds.

Definition is_label_variable := is_of_kind (fun k => match k with Lab => true | _ => false end).

Definition variable_pattern (i : nat) : pattern :=
  if is_label_variable i then unknown_label (The_Value i) else Unknown (The_Value i) [].

Local Notation pattern_of := (pattern_of variable_pattern).

Definition is_rigid_in (known : knowledge) (p : pattern) :=
  is_rigid programs (resolve (solved known) p).

Definition is_no_variable (i : nat) : bool :=
  existsb (fun g => match g with Is_variable false j => j =? i | _ => false end) (guards one).

Definition had_ground_arguments (known : knowledge) (arguments : pattern) : bool :=
  has_plain_arguments programs || is_rigid_in known arguments.

Definition was_ground_value (known : knowledge) (i : nat) : bool :=
  is_of_kind (fun k => is_plain programs k || has_no_variables programs
                       || is_rigid_in known (variable_pattern i)) i ||
  is_label_variable i && is_no_variable i &&
    had_ground_arguments known (its_arguments (The_Value i)).

Definition was_ground_list (known : knowledge) (i : nat) : bool :=
  existsb (fun t => match t with Open_label _ j => j =? i | _ => false end) places &&
  had_ground_arguments known (Unknown (The_List i) []).

Fixpoint was_ground (known : knowledge) (t : template) : bool :=
  match t with
  | Value_at i => was_ground_value known i
  | Open_label _ i => was_ground_list known i
  | Closed_label _ ts | Built _ ts => forallb (was_ground known) ts
  end.

Definition of_guard (g : guard) : list restriction :=
  let names t u := ask_below order (part 0 (pattern_of t)) (part 0 (pattern_of u)) in
  let arguments t u := Equal (part 1 (pattern_of t)) (part 1 (pattern_of u)) in
  let if_ground t u options :=
    {| applies known := was_ground known t && was_ground known u; options := options |} in
  match g with
  | Are_same true t u => [always [(Equal (pattern_of t) (pattern_of u), true)]]
  | Are_same false t u => [if_ground t u [(Equal (pattern_of t) (pattern_of u), false)]]
  | Is_sublabel true t u => [always [(names t u, true)]; always [(arguments t u, true)]]
  | Is_sublabel false t u =>
      if is_label_pattern (pattern_of t) && is_label_pattern (pattern_of u)
      then [if_ground t u [(names t u, false); (arguments t u, false)]] else []
  | Is_name_below is_so lower upper =>
      [always [(ask_below order (pattern_of_name lower) (pattern_of_name upper), is_so)]]
  | Is_variable true i =>
      let is_never := is_of_kind (fun k => negb (has_variables programs k)) i in
      [{| applies known := is_never || was_ground_value known i; options := [] |}]
  | Is_one_variable i => [{| applies known := was_ground_list known i; options := [] |}]
  | Is_variable false _ | Has_kind _ _ => []
  end.

Definition of_equation : list restriction :=
  flat_map of_guard (guards one) ++
  flat_map (of_language programs)
    (nodup pattern_eq_dec (filter is_label_pattern (map pattern_of places))).

(** They are true of each well-kinded instance, under each admissible substitution. *)

Variables (Delta : list kind) (b : binding) (theta : substitution) (L : typelike).
Local Notation kinded := (kinded effects programs Delta).
Local Notation env := (environment_of L (substituted theta b)).

Hypothesis included : incl Delta (polymorphic programs).
Hypothesis admissible : is_admissible programs theta.
Hypothesis sides_are_kinded : forall t, In t (sides (says one)) -> kinded (instance b t) Eff.
Hypothesis guards_hold : forall g, In g (guards one) -> is_true_guard order b g.

Lemma place_is_kinded t : In t places -> exists k, kinded (instance b t) k.
Proof.
  intros (side & well_kinded%sides_are_kinded & member)%in_flat_map.
  revert well_kinded member. generalize Eff.
  induction side as [| | ? ts each | ? ts each] using template_induction;
    intros k well_kinded [<- | member]; eauto; try easy;
    apply in_flat_map in member as (inner & within & member);
    apply arguments_are_kinded in well_kinded; rewrite Forall_map in well_kinded;
    rewrite Forall_forall in each, well_kinded; destruct (well_kinded _ within); eauto.
Qed.

Lemma kinds_in_sound ts Ks i k : Forall2 kinded (map (instance b) ts) Ks ->
  In (i, k) (kinds_in ts Ks) -> kind_of (value_at b i) = k.
Proof.
  revert Ks. induction ts as [| t ts rest]; intros Ks all; inversion_clear all; [easy |].
  intros [first | later]%in_app_or; [| eauto].
  destruct t; try easy. destruct first as [[= <- <-] | []]. eauto using kinded_kind_of.
Qed.

Lemma known_kinds_sound i k : In (i, k) known_kinds -> kind_of (value_at b i) = k.
Proof.
  intros [side | [placed | guarded]%in_app_or]%in_app_or.
  - revert side. apply kinds_in_sound. revert sides_are_kinded. clear.
    induction (sides (says one)); intros; constructor; auto using in_eq, in_cons.
  - apply in_flat_map in placed as (t & [k' well_kinded]%place_is_kinded & member).
    destruct t as [| | | [| F | | |] ts]; try easy. revert member. apply kinds_in_sound.
    inversion well_kinded as [| | ? ? ? ? found | | | |]. now rewrite (nth_error_nth _ _ _ found).
  - apply in_flat_map in guarded as ([] & holding%guards_hold & member); try easy.
    now destruct member as [[= <- <-] | []].
Qed.

Lemma is_of_kind_sound test i : is_of_kind test i = true ->
  exists k, kinded (value_at b i) k /\ test k = true.
Proof.
  intros [(t & place & same)%existsb_exists ([j k] & known & passes)%existsb_exists]%andb_true_iff.
  destruct t as [i' | | |]; try easy. apply Nat.eqb_eq in same as ->.
  apply andb_true_iff in passes as [same%Nat.eqb_eq passes]. cbn in same. subst j.
  apply place_is_kinded in place as [k' well_kinded]. apply known_kinds_sound in known as <-.
  exists k'. now rewrite <- (kinded_kind_of _ _ _ _ _ well_kinded) at 2.
Qed.

Lemma label_variable_is_kinded i : is_label_variable i = true -> kinded (value_at b i) Lab.
Proof. now intros ([] & ? & ?)%is_of_kind_sound. Qed.

Lemma variables_stand : stands_for variable_pattern L (substituted theta b).
Proof.
  intros i. unfold variable_pattern. destruct (is_label_variable i) eqn:label; [| reflexivity].
  apply label_variable_is_kinded, (admissible_label _ _ _ theta) in label; try assumption.
  destruct label as [(l & Ss & same) _]. cbn. now rewrite same.
Qed.

Lemma fill_template t : fill env (pattern_of t) = encode (subst theta (instance b t)).
Proof. rewrite subst_instance. apply fill_pattern_of, variables_stand. Qed.

Section Known.
Variable known : knowledge.
Hypothesis agreeing : agrees_with order env known.

Lemma rigid_in_sound p : is_rigid_in known p = true -> is_rigid programs (fill env p) = true.
Proof. intros rigid%(rigid_fill _ env). now rewrite fill_resolve in rigid by apply agreeing. Qed.

Lemma ground_arguments_sound p l Ss k : kinded (named l Ss) k ->
  fill env p = Node Of_Arguments (map encode (map (subst theta) Ss)) ->
  had_ground_arguments known p = true -> forallb is_ground Ss = true.
Proof.
  intros well_kinded stands checked.
  apply (rigid_arguments_were_ground _ _ _ included theta (proj1 admissible) _ _ _ well_kinded).
  apply orb_true_iff in checked as [-> | rigid%rigid_in_sound]; [reflexivity |].
  rewrite stands in rigid. auto with bool.
Qed.

Lemma ground_value_sound i : was_ground_value known i = true -> is_ground (value_at b i) = true.
Proof.
  intros [(k & well_kinded & reason)%is_of_kind_sound | no_variable]%orb_true_iff.
  - rewrite !orb_true_iff in reason. destruct reason as [[plain | none] | rigid%rigid_in_sound].
    + eauto using plain_is_ground.
    + eauto using ground_without_variables.
    + rewrite variables_stand in rigid.
      apply (rigid_was_ground effects programs Delta included theta (proj1 admissible)); eauto.
  - rewrite !andb_true_iff in no_variable.
    destruct no_variable as [[label%label_variable_is_kinded guarded] arguments].
    apply existsb_exists in guarded as ([| | | [] j | |] & holding%guards_hold & same); try easy.
    apply Nat.eqb_eq in same as ->. cbn in holding.
    destruct (kinded_label_cases _ _ _ _ label) as [[index value] | (l & Ss & value)];
      rewrite value in *; [easy |].
    refine (ground_arguments_sound _ _ _ _ label _ arguments). cbn. now rewrite value.
Qed.

Lemma ground_list_sound i : was_ground_list known i = true ->
  forallb is_ground (list_at b i) = true.
Proof.
  intros [(t & [k well_kinded]%place_is_kinded & same)%existsb_exists arguments]%andb_true_iff.
  destruct t; try easy. apply Nat.eqb_eq in same as ->.
  now refine (ground_arguments_sound _ _ _ _ well_kinded _ arguments).
Qed.

Lemma was_ground_sound t : was_ground known t = true ->
  fill env (pattern_of t) = encode (instance b t).
Proof.
  intros checked. rewrite fill_template, subst_ground; [reflexivity |]. revert checked.
  induction t as [| | ? ts each | ? ts each] using template_induction;
    [apply ground_value_sound | apply ground_list_sound | |];
    cbn; rewrite Forall_forall in each; rewrite !forallb_forall;
    intros all ? (? & <- & ?)%in_map_iff; auto.
Qed.
End Known.

Lemma sublabel_survives M N : sublabel order M N ->
  let at_ place T := part place (encode (subst theta T)) in
  is_pattern_below order (at_ 0 M) (at_ 0 N) = true /\ is_same (at_ 1 M) (at_ 1 N) = true.
Proof.
  intros [<- | (l & m & Ss & -> & -> & ordered)]; split; try apply is_same_refl; [| assumption].
  apply pattern_below_cases. now left.
Qed.

Lemma guard_is_kept g : is_true_guard order b g -> Forall (is_kept order env) (of_guard g).
Proof.
  destruct g as [[] t u | [] t u | is_so lower upper | [] i | i |]; intros holding; cbn in holding;
    cbn [of_guard]; try destruct (_ && _) eqn:labels; repeat apply Forall_cons;
      try apply Forall_nil;
    intros known agreeing applying; cbn [applies options always] in *;
    rewrite ?Exists_cons; unfold is_true_of; cbn [fst snd]; rewrite ?answer_below;
    cbn [answer_to]; rewrite ?fill_part.
  - left. rewrite !fill_template, holding. apply is_same_refl.
  - apply andb_true_iff in applying as [first second]. left.
    rewrite !(was_ground_sound known) by assumption.
    now destruct (is_same_spec (encode (instance b t)) (encode (instance b u)))
      as [?%encode_injective |].
  - left. rewrite !fill_template. now apply sublabel_survives.
  - left. rewrite !fill_template. now apply sublabel_survives.
  - apply andb_true_iff in labels as [lower upper].
    apply andb_true_iff in applying
      as [first%(was_ground_sound _ agreeing) second%(was_ground_sound _ agreeing)].
    rewrite first, second.
    destruct (label_pattern_is_named _ _ _ lower first) as (l & Ss & lower_is).
    destruct (label_pattern_is_named _ _ _ upper second) as (m & Ts & upper_is).
    rewrite lower_is, upper_is in *. cbn -[is_same].
    destruct (is_below order l m) eqn:ordered; [| auto].
    right. left. apply not_true_is_false. intros <-%same_arguments_pattern.
    destruct holding. right. eauto 6.
  - left. now rewrite !fill_pattern_of_name.
  - apply orb_true_iff in applying as [(k & well_kinded & never)%is_of_kind_sound | ground].
    + destruct well_kinded; try easy. now erewrite variable_is_polymorphic in never by eassumption.
    + apply ground_value_sound in ground; [now destruct (value_at b i) | assumption].
  - apply ground_list_sound in applying; [| assumption]. now destruct (list_at b i) as [| [] []].
Qed.

Proposition equation_is_kept : Forall (is_kept order env) of_equation.
Proof.
  apply Forall_app. split; apply Forall_flat_map, Forall_forall; [auto using guard_is_kept |].
  intros p [(t & <- & [k well_kinded]%place_is_kinded)%in_map_iff label]%nodup_In%filter_In.
  apply (language_is_kept _ _ _ _ _ (fill_template t)), (admissible_label effects _ Delta); trivial.
  destruct (label_pattern_is_named _ _ _ label (fill_template t)) as (l & Ss & value).
  replace Lab with k; [assumption |]. rewrite <- (kinded_kind_of _ _ _ _ _ well_kinded).
  destruct (instance b t) as [k' index | [] |]; try easy.
  cbn in *. now rewrite <- (proj1 admissible k' index), value.
Qed.
End Guards.

(* A valuation gives each effect a value, by a table for each constructor. Which entry of a table
   applies may depend on the called label and on the arguments that are no effects. *)

(* An effect for which the entries have been chosen. [Stray] is anything that is no effect. *)
Inductive tree (Entry : Set) :=
| Leaf (i : nat)
| Stray
| Joined (a b : tree Entry)
| Branch (entry : Entry) (arguments : list (tree Entry)).
Arguments Leaf {Entry}.
Arguments Stray {Entry}.
Arguments Joined {Entry}.
Arguments Branch {Entry}.

Lemma tree_induction {Entry} (P : tree Entry -> Prop) :
  (forall i, P (Leaf i)) -> P Stray -> (forall a b, P a -> P b -> P (Joined a b)) ->
  (forall entry ts, Forall P ts -> P (Branch entry ts)) -> forall t, P t.
Proof.
  intros leaf stray joined branch. fix recur 1.
  intros [| | | entry ts]; [apply leaf | apply stray | apply joined; apply recur | apply branch].
  induction ts; constructor; [apply recur | assumption].
Qed.

Fixpoint leaves {Entry} (t : tree Entry) : list nat :=
  match t with
  | Leaf i => [i]
  | Stray => []
  | Joined a b => leaves a ++ leaves b
  | Branch _ ts => flat_map leaves ts
  end.

Definition leaves_of_both {Entry} (a b : tree Entry) := nodup Nat.eq_dec (leaves a ++ leaves b).

Fixpoint all_defined {A} (values : list (option A)) : option (list A) :=
  match values with
  | [] => Some []
  | Some x :: rest => option_map (cons x) (all_defined rest)
  | None :: _ => None
  end.

Lemma all_defined_some {A B} (f : A -> B) xs :
  all_defined (map (fun x => Some (f x)) xs) = Some (map f xs).
Proof. induction xs as [| x xs rest]; cbn; now rewrite ?rest. Qed.

(* The check passes on each choice among the options for these variables. *)
Fixpoint for_all_choices {A} (variables : list nat) (among : list A) (check : (nat -> A) -> bool)
    (others : nat -> A) : bool :=
  match variables with
  | [] => check others
  | i :: variables => forallb (fun x => for_all_choices variables among check
      (fun j => if j =? i then x else others j)) among
  end.

Lemma for_all_choices_sound {A} variables among check (choice : nat -> A) :
  (forall i, In (choice i) among) ->
    forall others, for_all_choices variables among check others = true ->
  exists same, check same = true /\ forall i, In i variables \/ others i = choice i ->
    same i = choice i.
Proof.
  intros offered. induction variables as [| i variables rest]; intros others checked.
  - exists others. split; [assumption | now intros i []].
  - cbn in checked. rewrite forallb_forall in checked.
    destruct (rest _ (checked _ (offered i))) as (same & passes & agrees).
    exists same. split; [assumption |]. intros j reason. apply agrees. cbn in reason.
    destruct (Nat.eqb_spec j i) as [-> |]; intuition congruence.
Qed.

(* What a handler does with the call. *)
Inductive catch := Not_At_All | Rightly | Wrongly.

Definition catch_of (effects : algebra) (s : setting) (L M : typelike) : catch :=
  if is_caught effects s L M then if same_arguments L M then Rightly else Wrongly else Not_At_All.

Record values (Value Entry : Set) := {
  stray_value : Value;
  meaning : Entry -> list Value -> Value;
  join : Value -> Value -> option Value }.
Arguments stray_value {Value Entry}.
Arguments meaning {Value Entry}.
Arguments join {Value Entry}.

Section Trees.
Context {Value Entry : Set} (domain : values Value Entry).

Fixpoint evaluate (rho : nat -> Value) (t : tree Entry) : option Value :=
  match t with
  | Leaf i => Some (rho i)
  | Stray => Some (stray_value domain)
  | Joined a b =>
      match evaluate rho a, evaluate rho b with Some x, Some y => join domain x y | _, _ => None end
  | Branch entry ts => option_map (meaning domain entry) (all_defined (map (evaluate rho) ts))
  end.

Lemma evaluate_ext rho rho' t :
  (forall i, In i (leaves t) -> rho i = rho' i) -> evaluate rho t = evaluate rho' t.
Proof.
  induction t as [| | a b first second | entry ts each] using tree_induction; cbn; intros same.
  - now rewrite same by auto.
  - reflexivity.
  - now rewrite first, second by auto using in_or_app.
  - do 2 f_equal. apply map_ext_in. rewrite Forall_forall in each. intros t member.
    apply (each t member). intros i leaf. apply same, in_flat_map. eauto.
Qed.

Lemma evaluate_both_ext rho rho' a b : (forall i, In i (leaves_of_both a b) -> rho i = rho' i) ->
  evaluate rho a = evaluate rho' a /\ evaluate rho b = evaluate rho' b.
Proof. intros same. split; apply evaluate_ext; intros; apply same, nodup_In, in_or_app; auto. Qed.
End Trees.

(* The values, the tables, and what an invariant asks of them in one setting. *)
Record valuation := {
  Value : Set; Entry : Set; domain : values Value Entry;
  table : nat -> query Entry;
  keeps : tree Entry -> tree Entry -> bool;
  suits_empty : Value -> bool;
  suits_handler : catch -> Value -> bool;
  suits_call : Value -> bool }.

(* What the checker establishes about the values of effects, for one called label. *)
Record is_invariant effects programs s (v : valuation) L (value : typelike -> Value v) : Prop := {
  respects_facts a b c : fact effects programs a b c ->
    join (domain v) (value a) (value b) = Some (value c);
  empty_suits : suits_empty v (value (empty effects)) = true;
  handlers_suit M : comes_up effects programs Lab M ->
    suits_handler v (catch_of effects s L M) (value (single effects M)) = true;
  call_suits : suits_call v (value (single effects L)) = true }.

(* What each kind of invariant has to prove. [proper] holds of all values that effects have. *)
Record is_sound (s : setting) (v : valuation) (proper : Value v -> Prop) : Prop := {
  stray_is_proper : proper (stray_value (domain v));
  meaning_is_proper entry xs : Forall proper xs -> proper (meaning (domain v) entry xs);
  keeps_sound a b rho x : keeps v a b = true -> (forall i, proper (rho i)) ->
    evaluate (domain v) rho b = Some x -> evaluate (domain v) rho a = Some x;
  nests_serve effects programs L value nest : (forall T, proper (value T)) ->
    is_invariant effects programs s v L value ->
    allows effects programs s nest (single effects L) -> serves effects s nest L = true }.

(** The value of an effect, and the tree of a template. *)

(* The arguments that are effects, or those that are not. *)
Fixpoint select {A} (are_effects : bool) (Ks : list kind) (xs : list A) : list A :=
  match Ks, xs with
  | k :: Ks, x :: xs =>
      if eqb (match k with Eff => true | _ => false end) are_effects
      then x :: select are_effects Ks xs else select are_effects Ks xs
  | _, _ => []
  end.

Lemma select_map {A B} (f : A -> B) which Ks :
  forall xs, select which Ks (map f xs) = map f (select which Ks xs).
Proof.
  induction Ks as [| k Ks rest]; intros []; cbn; try destruct (eqb _ _); now rewrite ?rest.
Qed.

Lemma select_Forall {A} (P : A -> Prop) which xs :
  Forall P xs -> forall Ks, Forall P (select which Ks xs).
Proof. induction 1; intros []; cbn; try destruct (eqb _ _); auto. Qed.

Lemma select_around_effect {A} (before : list A) x y after : forall Ks,
  nth_error Ks (length before) = Some Eff ->
  select false Ks (before ++ x :: after) = select false Ks (before ++ y :: after).
Proof.
  induction before as [| first before rest]; intros [| k Ks] found; try easy; cbn in *.
  - now injection found as ->.
  - now rewrite rest.
Qed.

(* What a table may ask about. *)
Definition table_environment (called : pattern) (others : list pattern) : environment := fun from =>
  match from with The_Value i => nth i others (Node Of_Arguments []) | _ => called end.

Section Reading.
Variables (effects : algebra) (v : valuation).
Local Notation order := (sublabels effects).
Local Notation kinds_of F := (nth F (constructors effects) []).

Fixpoint value_of (L T : typelike) : Value v :=
  match T with
  | Apply (Constructor F) Ss =>
      let about := table_environment (encode L) (select false (kinds_of F) (map encode Ss)) in
      meaning (domain v) (outcome order about (table v F))
        (select true (kinds_of F) (map (value_of L) Ss))
  | _ => stray_value (domain v)
  end.

(* [variable] has the pattern of each variable, and [result] its tree. *)
Fixpoint tree_of variable (result : nat -> query (tree (Entry v))) (t : template) :=
  match t with
  | Value_at i => result i
  | Built (Constructor F) ts =>
      let others := select false (kinds_of F) (map (pattern_of variable) ts) in
      let about := table_environment (unknown_label The_Call) others in
      and_then (asking_of about (table v F)) (fun entry =>
      and_then (in_turn (select true (kinds_of F) (map (tree_of variable result) ts))) (fun trees =>
      Answer (Branch entry trees)))
  | _ => Answer Stray
  end.

Lemma tree_of_sound l Ss b variable result rho t :
  let L := named l Ss in
  let evaluated work := evaluate (domain v) rho (outcome order (environment_of L b) work) in
  stands_for variable L b -> (forall i, evaluated (result i) = Some (value_of L (value_at b i))) ->
  evaluated (tree_of variable result t) = Some (value_of L (instance b t)).
Proof.
  intros L evaluated standing results. unfold evaluated in *.
  induction t as [| | | [| F | | |] ts each] using template_induction; try easy; [apply results |].
  cbn [tree_of instance value_of]. rewrite !outcome_and_then, outcome_in_turn.
  cbn [outcome evaluate].
  rewrite !select_map, !map_map.
  rewrite (map_ext_Forall _ _ (select_Forall _ true _ each _)), all_defined_some. cbn. do 2 f_equal.
  apply outcome_asking_of. intros []; try reflexivity. cbn.
  rewrite <- (map_nth (fill _)), map_map. f_equal. apply map_ext. intros t.
  now apply fill_pattern_of.
Qed.
End Reading.

(* The checker of invariants. It reads each rule and each case of concat once, for all labels. *)

Section Goals.
Variables (effects : algebra) (s : setting) (v : valuation).
Local Notation order := (sublabels effects).
Local Notation tree_of := (tree_of effects v).

Definition joined_tree variable result (a b : template) : query (tree (Entry v)) :=
  and_then (tree_of variable result a) (fun x =>
  and_then (tree_of variable result b) (fun y => Answer (Joined x y))).

(* The variable for the result of an inner call is read as that call. *)
Definition with_result variable result (inner : template * template * template) :=
  match inner with
  | (a, b, Value_at i) => fun j => if j =? i then joined_tree variable result a b else result j
  | _ => result
  end.

Definition are_kept (a b : query (tree (Entry v))) : query bool :=
  and_then a (fun x => and_then b (fun y => Answer (keeps v x y))).

Definition equation_goal (one : equation) : query bool :=
  let variable := variable_pattern effects one in
  let leaf i := Answer (Leaf i) in
  match says one with
  | Rewrites a b => are_kept (tree_of variable leaf a) (tree_of variable leaf b)
  | Concatenates inner (a, b, c) =>
      let result := fold_left (with_result variable) inner leaf in
      are_kept (joined_tree variable result a b) (tree_of variable result c)
  end.

(* For the empty effect, or that of one label. *)
Definition effect_goal (label : source) (t : template) (suits : Value v -> bool) : query bool :=
  and_then (tree_of (fun _ => unknown_label label) (fun _ => Answer Stray) t) (fun x =>
  Answer (match evaluate (domain v) (fun _ => stray_value (domain v)) x with
          | Some value => suits value
          | None => false
          end)).

Definition catch_query : query catch :=
  When (ask_below order (its_name The_Call) (its_name (The_Value 0)))
    (When (Equal (its_arguments The_Call) (its_arguments (The_Value 0)))
      (Answer Rightly) (Answer (if is_erased s then Wrongly else Not_At_All)))
    (Answer Not_At_All).

Definition handler_goal (t : template) : query bool :=
  and_then catch_query (fun how => effect_goal (The_Value 0) t (suits_handler v how)).
End Goals.

Definition is_transitive (order : list (nat * nat)) : bool :=
  forallb (fun '(l, m) =>
    forallb (fun '(m', n) => implb (m =? m') (is_below order l n)) order) order.

Lemma is_transitive_sound order : is_transitive order = true -> forall l m n,
  is_below order l m = true -> is_below order m n = true -> is_below order l n = true.
Proof.
  intros checked l m n lower upper. pose proof lower as first. pose proof upper as second.
  apply orb_true_iff in first as [<-%Nat.eqb_eq | first]; [assumption |].
  apply orb_true_iff in second as [<-%Nat.eqb_eq | second]; [assumption |].
  apply existsb_exists in first as ([] & first & [<-%Nat.eqb_eq <-%Nat.eqb_eq]%andb_true_iff).
  apply existsb_exists in second as ([] & second & [middle <-%Nat.eqb_eq]%andb_true_iff).
  unfold is_transitive in checked. rewrite forallb_forall in checked. apply checked in first.
  rewrite forallb_forall in first. apply first in second. cbn in middle.
  now rewrite Nat.eqb_sym, middle in second.
Qed.

Section Checker.
Variables (effects : algebra) (programs : language) (s : setting) (data : description).
Local Notation order := (sublabels effects).

(* It asks about the called label. None is for a label that cannot come up. *)
Variable invariant : query (option valuation).

Definition is_reached (given : list restriction) (goal : valuation -> query bool) : bool :=
  holds_by_cases order (given ++ of_language programs (unknown_label The_Call))
    (and_then (asking_of (fun _ => unknown_label The_Call) invariant)
       (fun found => match found with Some v => goal v | None => Answer false end))
    no_knowledge.

Definition passes : bool :=
  is_transitive order &&
  is_reached [] (fun v => effect_goal effects v The_Call (empty_template data) (suits_empty v)) &&
  is_reached [] (fun v => effect_goal effects v The_Call (single_template data) (suits_call v)) &&
  is_reached (of_language programs (unknown_label (The_Value 0)))
    (fun v => handler_goal effects s v (single_template data)) &&
  forallb (fun one =>
    is_reached (of_equation effects programs one) (fun v => equation_goal effects v one))
    (equations data).

(** What passes is an invariant, for each called label. *)

Hypothesis described : describes data effects.
Hypothesis checked : passes = true.

Variables (l : nat) (Ss : list typelike).
Local Notation L := (named l Ss).
Hypothesis possible : is_possible programs L.

Definition valuation_for_call := outcome order (fun _ => encode L) invariant.

Lemma is_reached_sound given goal b : is_reached given goal = true ->
  Forall (is_kept order (environment_of L b)) given ->
  exists v, valuation_for_call = Some v /\ outcome order (environment_of L b) (goal v) = true.
Proof.
  intros met kept. unfold passes in checked. rewrite !andb_true_iff in checked.
  apply by_cases with (env := environment_of L b) in met; [| now apply is_transitive_sound |].
  - rewrite outcome_and_then, (outcome_asking_of _ _ _ (fun _ => encode L)) in met by reflexivity.
    fold valuation_for_call in met. destruct valuation_for_call; [eauto | easy].
  - apply Forall_app. split; [assumption | now apply (language_is_kept _ _ _ _ L)].
Qed.

Lemma some_valuation : exists v, valuation_for_call = Some v.
Proof.
  pose proof checked as all. unfold passes in all. rewrite !andb_true_iff in all.
  destruct all as [[[_ met] _] _].
  apply (is_reached_sound _ _ (only L)) in met as (v & ? & _); eauto.
Qed.

Variables (v : valuation) (proper : Value v -> Prop).
Hypothesis chosen : valuation_for_call = Some v.
Hypothesis sound : is_sound s v proper.
Local Notation value := (value_of effects v L).

Lemma goal_is_reached given goal b : is_reached given goal = true ->
  Forall (is_kept order (environment_of L b)) given ->
    outcome order (environment_of L b) (goal v) = true.
Proof. intros met kept. destruct (is_reached_sound _ _ _ met kept) as (v' & ? & ?). congruence. Qed.

Lemma value_is_proper T : proper (value T).
Proof.
  induction T as [| [] Ts each |] using typelike_induction; try apply (stray_is_proper _ _ _ sound).
  now apply (meaning_is_proper _ _ _ sound), select_Forall, Forall_map.
Qed.

Definition is_respected (one : call) : Prop :=
  let '(a, b, c) := one in join (domain v) (value a) (value b) = Some (value c).

Definition is_true_claim (said : claim typelike) : Prop :=
  match said with
  | Rewrites a b => value a = value b
  | Concatenates inner outer => Forall is_respected inner -> is_respected outer
  end.

Lemma equation_goal_sound one b : stands_for (variable_pattern effects one) L b ->
  outcome order (environment_of L b) (equation_goal effects v one) = true ->
  is_true_claim (map_claim (instance b) (says one)).
Proof.
  intros standing. unfold equation_goal. set (variable := variable_pattern effects one) in *.
  set (rho i := value (value_at b i)).
  set (evaluated work := evaluate (domain v) rho (outcome order (environment_of L b) work)).
  set (reads result := forall i, evaluated (result i) = Some (rho i)).
  assert (read : forall result t, reads result ->
    evaluated (tree_of effects v variable result t) = Some (value (instance b t))).
  { intros result t. now apply tree_of_sound. }
  assert (joined : forall result t u, reads result ->
    evaluated (joined_tree effects v variable result t u) =
    join (domain v) (value (instance b t)) (value (instance b u))).
  { intros result t u reading. unfold evaluated, joined_tree in *. rewrite !outcome_and_then.
    cbn. now rewrite !read. }
  assert (kept : forall x y z, outcome order (environment_of L b) (are_kept v x y) = true ->
    evaluated y = Some z -> evaluated x = Some z).
  { intros x y z keeping. unfold are_kept in keeping. rewrite !outcome_and_then in keeping.
    apply (keeps_sound _ _ _ sound _ _ _ _ keeping). intros i. apply value_is_proper. }
  assert (at_first : reads (fun i => Answer (Leaf i))) by now intros i.
  destruct (says one) as [t u | inner [[t u] w]]; intros keeping.
  - apply (kept _ _ _) with (2 := read _ u at_first) in keeping.
    rewrite read in keeping by assumption.
    now injection keeping.
  - intros respected. set (result := fold_left _ _ _) in keeping. enough (at_last : reads result).
    { cbn. rewrite <- (joined result) by assumption. eauto. }
    subst result. clear keeping. revert at_first. generalize (fun i => Answer (@Leaf (Entry v) i)).
    induction inner as [| [[x y] z] inner rest]; intros result reading; [assumption |].
    inversion_clear respected as [| ? ? first later]. apply (rest later).
    destruct z as [i | | |]; try assumption. intros j. cbn [with_result].
    destruct (Nat.eqb_spec j i) as [-> |]; [now rewrite joined | apply reading].
Qed.

Section Substituted.
Variables (Delta : list kind) (theta : substitution).
Hypothesis included : incl Delta (polymorphic programs).
Hypothesis admissible : is_admissible programs theta.

Lemma instance_is_true said : is_instance effects (equations data) said ->
  Forall (fun e => kinded effects programs Delta e Eff) (sides said) ->
  is_true_claim (map_claim (subst theta) said).
Proof.
  intros (one & b & member & -> & guarded) well_kinded.
  rewrite sides_map_claim, Forall_map in well_kinded. rewrite Forall_forall in guarded, well_kinded.
  replace (map_claim _ _) with (map_claim (instance (substituted theta b)) (says one)).
  - pose proof checked as all. apply andb_true_iff in all as [_ all]. rewrite forallb_forall in all.
    apply equation_goal_sound; [now apply (variables_stand _ programs _ Delta) |].
    now apply (goal_is_reached _ _ _ (all one member)), (equation_is_kept _ _ _ Delta).
  - destruct (says one) as [| inner [[] ?]]; cbn; rewrite !subst_instance; f_equal.
    rewrite map_map. apply map_ext. intros [[] ?]. cbn. now rewrite !subst_instance.
Qed.

Lemma equiv_keeps_value a b :
  equiv effects programs Delta a b -> value (subst theta a) = value (subst theta b).
Proof.
  induction 1 as [a b ruled | | | | F before a b after _ same place]; try congruence.
  - apply (instance_is_true (Rewrites a b)); [now apply described | cbn; auto].
  - cbn [subst value_of]. rewrite !map_app. cbn [map]. rewrite same. do 3 f_equal.
    apply select_around_effect. now rewrite !map_length.
Qed.

Lemma concat_is_respected : forall one,
  concat effects programs Delta one -> is_respected (map_call (subst theta) one).
Proof.
  fix recur 2. intros one [number inner a b c matched _ calls well_kinded].
  apply (instance_is_true (Concatenates inner (a, b, c))).
  - now apply (describes_cases _ _ described number).
  - apply Forall_flat_map. constructor; [assumption |]. revert calls. apply Forall_impl.
    now intros ? [].
  - clear matched. induction calls as [| first inner call _ rest]; constructor;
      [exact (recur _ call) | exact rest].
Qed.
End Substituted.

Lemma fact_is_respected a b c : fact effects programs a b c -> is_respected (a, b, c).
Proof.
  intros [Delta sigma x y z closing (whole & further & joined & well_kinded & more & equivalent)].
  destruct (closing_extends _ _ _ _ _ possible closing) as (theta & admissible & same).
  assert (all : Forall (fun e => kinded effects programs Delta e Eff) [x; y; whole])
    by now inversion joined.
  rewrite Forall_forall in all.
  rewrite (same x Eff), (same y Eff), (same z Eff) by auto with datatypes.
  destruct closing as [included _]. cbn.
  rewrite <- (equiv_keeps_value (Delta ++ further) theta) with (3 := equivalent);
    auto using incl_app.
  now apply (concat_is_respected Delta theta included admissible (x, y, whole)).
Qed.

Lemma effect_goal_sound label t suits m Ts :
  let env := environment_of L (only (named m Ts)) in
  env label = encode (named m Ts) ->
    outcome order env (effect_goal effects v label t suits) = true ->
  suits (value (instance (only (named m Ts)) t)) = true.
Proof.
  intros env stands. unfold effect_goal, env. rewrite outcome_and_then. cbn [outcome].
  rewrite tree_of_sound; try easy. intros i. cbn -[environment_of]. fold env. now rewrite stands.
Qed.

Lemma catch_query_sound m Ts :
  outcome order (environment_of L (only (named m Ts))) (catch_query effects s) =
  catch_of effects s L (named m Ts).
Proof.
  unfold catch_query, When. cbn [outcome]. rewrite answer_below. unfold catch_of, is_caught.
  cbn -[is_same same_arguments]. destruct (is_below order l m); [| reflexivity].
  cbn -[is_same same_arguments]. replace (is_same _ _) with (same_arguments L (named m Ts)).
  - now destruct (same_arguments _ _), (is_erased s).
  - unfold same_arguments. cbn [arguments_of].
    destruct (list_eq_dec _ Ss Ts) as [<- |]; [now rewrite is_same_refl |].
    symmetry. apply not_true_is_false. now intros ?%same_arguments_pattern.
Qed.

Proposition value_is_invariant : is_invariant effects programs s v L value.
Proof.
  pose proof checked as all. unfold passes in all. rewrite !andb_true_iff in all.
  destruct all as [[[[_ of_empty] of_call] of_handler] _]. split.
  - apply fact_is_respected.
  - rewrite (describes_empty _ _ described L).
    now apply (effect_goal_sound The_Call), (goal_is_reached _ _ _ of_empty).
  - intros M [_ handled]%what_comes_up. specialize (handled eq_refl).
    destruct (proj1 handled) as (m & Ts & ->). rewrite (describes_single _ _ described).
    apply (goal_is_reached _ _ (only (named m Ts))) in of_handler;
      [| now apply (language_is_kept _ _ _ _ (named m Ts))].
    unfold handler_goal in of_handler. rewrite outcome_and_then, catch_query_sound in of_handler.
    now apply (effect_goal_sound (The_Value 0)).
  - rewrite (describes_single _ _ described).
    now apply (effect_goal_sound The_Call), (goal_is_reached _ _ _ of_call).
Qed.
End Checker.

(* A finite model as an invariant. If a nest allows an effect, its value is allowed. If that nest
   does not serve the call, the value is unserved too. The call's own value is not unserved. *)

(* Its elements are 0 to [last_element]. In a table the last argument runs fastest. *)
Record model := {
  last_element : nat;
  model_tables : list (query (list nat));
  concat_table : list (option nat);
  allowed : list nat;
  unserved : list nat }.

Section Models.
Variables (s : setting) (m : model).

Definition elements := seq 0 (S (last_element m)).
Definition table_row (xs : list nat) := fold_left (fun row x => row * S (last_element m) + x) xs 0.

Definition model_values : values nat (list nat) := {|
  stray_value := 0;
  meaning entry xs := min (last_element m) (nth (table_row xs) entry 0);
  join x y := nth (table_row [x; y]) (concat_table m) None |}.

Definition model_keeps (a b : tree (list nat)) : bool :=
  for_all_choices (leaves_of_both a b) elements (fun rho =>
    match evaluate model_values rho a, evaluate model_values rho b with
    | _, None => true
    | Some x, Some y => x =? y
    | None, Some _ => false
    end) (fun _ => 0).

(* For each y such that x ⊙ y is defined, with that value. *)
Definition for_all_joins (x : nat) (check : nat -> nat -> bool) : bool :=
  forallb (fun y =>
    match join model_values x y with Some z => check y z | None => true end) elements.

Definition is_allowed x := is_among x (allowed m).
Definition is_unserved x := is_among x (unserved m).

(* Both sets have the subeffects of their members. *)
Definition has_subeffects : bool :=
  forallb (fun x => for_all_joins x (fun _ z =>
    implb (is_allowed z) (is_allowed x) && implb (is_unserved z) (is_unserved x))) elements.

(* What T-Handling asks of the two sets. *)
Definition crosses_handler (how : catch) (outer inner : nat) : bool :=
  implb (is_allowed outer) (is_allowed inner) &&
  implb (match how with
         | Not_At_All => is_unserved outer | Rightly => false | Wrongly => is_allowed outer
         end) (is_unserved inner).

(* The same for T-Lift. A finite model does not know which handler a lift uncovers. *)
Definition crosses_lift (how : catch) (outer inner : nat) : bool :=
  crosses_handler (match how with Not_At_All => Not_At_All | _ => Wrongly end) outer inner.

Definition model_valuation : valuation := {|
  domain := model_values;
  table F := nth F (model_tables m) (Answer []);
  keeps := model_keeps;
  suits_empty x := has_subeffects && is_allowed x && is_unserved x;
  suits_handler how x := for_all_joins x (fun y z =>
    crosses_handler how y z && implb (has_lifts s) (crosses_lift how z y));
  suits_call x := negb (is_unserved x) |}.

Lemma for_all_joins_sound x y z check : for_all_joins x check = true -> In y elements ->
  join model_values x y = Some z -> check y z = true.
Proof.
  unfold for_all_joins. rewrite forallb_forall. intros all member%all joined.
  now rewrite joined in member.
Qed.

Lemma allowed_values effects programs L value nest e : (forall T, In (value T) elements) ->
  is_invariant effects programs s model_valuation L value -> allows effects programs s nest e ->
  is_allowed (value e) = true /\ (serves effects s nest L = false -> is_unserved (value e) = true).
Proof.
  intros proper [facts of_empty handlers _].
  cbn [suits_empty model_valuation] in of_empty. rewrite !andb_true_iff in of_empty.
  induction 1 as [| nest a rest b _ outside joined%facts
                  | nest M outer inner _ outside label%handlers joined%facts
                  | nest M outer inner lifts _ outside label%handlers joined%facts].
  - tauto.
  - destruct of_empty as [[closed _] _]. unfold has_subeffects in closed.
    rewrite forallb_forall in closed.
    apply (for_all_joins_sound _ _ _ _ (closed _ (proper a)) (proper rest)) in joined.
    rewrite andb_true_iff, !implb_true_iff in joined. tauto.
  - apply (for_all_joins_sound _ _ _ _ label (proper outer)),
      andb_true_iff in joined as [crosses _].
    unfold crosses_handler, catch_of in crosses. rewrite andb_true_iff, !implb_true_iff in crosses.
    unfold serves in *. cbn [in_force]. destruct (is_caught effects s L M); [| tauto].
    destruct (same_arguments L M); intuition discriminate.
  - apply (for_all_joins_sound _ _ _ _ label (proper inner)),
      andb_true_iff in joined as [_ crosses].
    rewrite lifts in crosses. unfold crosses_lift, crosses_handler, catch_of in crosses.
    cbn [implb] in crosses. rewrite andb_true_iff, !implb_true_iff in crosses.
    unfold serves in *. cbn [in_force].
    destruct (is_caught effects s L M); [destruct (same_arguments L M) |]; tauto.
Qed.

Proposition model_is_sound : is_sound s model_valuation (fun x => In x elements).
Proof.
  split.
  - now left.
  - intros entry xs _. apply in_seq. split; [apply Nat.le_0_l | apply le_n_S, Nat.le_min_l].
  - intros a b rho x kept proper.
    apply (for_all_choices_sound _ _ _ rho proper) in kept as (same & checked & agrees).
    cbn [domain model_valuation Value Entry] in *.
    destruct (evaluate_both_ext model_values same rho a b) as [<- <-]; [auto |].
    intros defined. rewrite defined in checked.
    destruct (evaluate model_values same a); [now apply Nat.eqb_eq in checked as -> | easy].
  - intros effects programs L value nest proper invariant allowing.
    apply (allowed_values _ _ L value) in allowing as [_ when_unserved]; trivial.
    destruct invariant as [_ _ _ of_call]. cbn in of_call.
    destruct (serves effects s nest L); [reflexivity | now rewrite when_unserved in of_call].
Qed.
End Models.

(* A stack as an invariant. Each effect is read as the handlers that it asks for, innermost first,
   among those that could catch the call. If a nest allows an effect, its stack is a prefix of the
   handlers in force. The call asks for one that serves it. *)

(* A handler that serves the call, one for other arguments, and what cancels the next handler. *)
Inductive letter := Right | Wrong | Skip.

(* A constructor reads as its pieces, one after the other. *)
Inductive piece :=
| Letter (x : letter)
| Endless                   (* absorbs all that stands beside it, and no nest allows it *)
| Argument (place : nat)
| First (place : nat)       (* the innermost handler of an argument *)
| Rest (place : nat)
| Repeated (place : nat).   (* nothing if the argument is empty, and otherwise endless *)

(* Which stacks effects can have. A piece that needs a missing feature reads as nothing. *)
Record features := { has_wrong : bool; has_skip : bool; has_endless : bool }.

Definition push (x : letter) (w : list letter) : list letter :=
  match x, w with Skip, (Right | Wrong) :: rest => rest | _, _ => x :: w end.

Definition stacked (u w : list letter) := fold_right push w u.

Lemma stacked_push x u w : stacked (push x u) w = push x (stacked u w).
Proof. now destruct x, u as [| []]. Qed.

Lemma stacked_assoc u v w : stacked (stacked u v) w = stacked u (stacked v w).
Proof.
  induction u as [| x u rest]; [reflexivity |].
  change (stacked (push x (stacked u v)) w = push x (stacked u (stacked v w))).
  now rewrite stacked_push, rest.
Qed.

(* None is the endless stack. *)
Definition stack := option (list letter).

Definition lift_both {A} (f : A -> A -> A) (x y : option A) : option A :=
  match x, y with Some u, Some w => Some (f u w) | _, _ => None end.

Section Stacks.
Variable has : features.

Definition is_used (x : letter) : bool :=
  match x with Right => true | Wrong => has_wrong has | Skip => has_skip has end.

Definition letter_word (x : letter) := if is_used x then [x] else [].
Definition endless {A} : option (list A) := if has_endless has then None else Some [].

(* This also serves stacks of which parts are unknown. *)
Definition taken_apart {A} (p : piece) (x : option (list A)) : option (list A) :=
  match p, x with
  | First _, Some (first :: _) => Some [first]
  | Rest _, Some (_ :: rest) => Some rest
  | Repeated _, Some (_ :: _) => endless
  | _, _ => x
  end.

Definition piece_stack (arguments : list stack) (p : piece) : stack :=
  match p with
  | Letter x => Some (letter_word x)
  | Endless => endless
  | Argument place | First place | Rest place | Repeated place =>
      taken_apart p (nth place arguments (Some []))
  end.

Definition stack_values : values stack (list piece) := {|
  stray_value := Some [];
  meaning pieces arguments :=
    fold_right (fun p => lift_both stacked (piece_stack arguments p)) (Some []) pieces;
  join x y := Some (lift_both stacked x y) |}.

Definition uses_features (x : stack) : Prop :=
  match x with Some w => Forall (fun x => is_used x = true) w | None => has_endless has = true end.

Definition is_proper_stack (x : stack) : Prop :=
  uses_features x /\ forall w, x = Some w -> stacked w [] = w.

Lemma stacked_uses_features u w :
  uses_features (Some u) -> uses_features (Some w) -> uses_features (Some (stacked u w)).
Proof.
  cbn. intros first second. induction first as [| x u used _ rest]; [assumption |].
  change (stacked (x :: u) w) with (push x (stacked u w)).
  destruct x, rest as [| []]; cbn; auto.
Qed.

Lemma piece_uses_features arguments p :
  Forall is_proper_stack arguments -> uses_features (piece_stack arguments p).
Proof.
  intros all. assert (never_ends : uses_features endless).
  { unfold endless. destruct (has_endless has) eqn:may; now cbn. }
  assert (each : forall place, uses_features (nth place arguments (Some []))).
  { induction all as [| x xs first _ rest]; intros []; (constructor || apply first || apply rest). }
  destruct p as [x | | place | place | place | place]; cbn [piece_stack]; trivial;
    try (specialize (each place); destruct (nth place arguments _) as [[] |]; trivial;
         inversion each; cbn; auto).
  unfold letter_word. destruct (is_used x) eqn:used; cbn; auto.
Qed.

Lemma stack_meaning_is_proper pieces arguments :
  Forall is_proper_stack arguments -> is_proper_stack (meaning stack_values pieces arguments).
Proof.
  intros all. induction pieces as [| p pieces [uses normal]].
  { split; [constructor | now intros w [= <-]]. }
  pose proof (piece_uses_features _ p all) as first. cbn [meaning stack_values fold_right] in *.
  destruct (piece_stack arguments p) as [u |]; [| now split].
  destruct (fold_right _ _ pieces) as [w |]; [| now split].
  split; [now apply stacked_uses_features |]. intros ? [= <-]. now rewrite stacked_assoc, normal.
Qed.
End Stacks.

Section Nests.
Variable s : setting.

Definition reads_as_empty (x : stack) := match x with Some [] => true | _ => false end.
Definition reads_as_call (x : stack) := match x with Some [Right] => true | _ => false end.

Definition reads_as_handler (how : catch) (x : stack) : bool :=
  match how, x with
  | Rightly, Some [Right] | Not_At_All, Some [] => true
  | Wrongly, Some [Wrong] => is_erased s
  | Not_At_All, Some [Wrong] => negb (is_erased s)
  | _, _ => false
  end.

(* Without erasure, only the handlers for the call's own arguments matter. *)
Definition in_view := filter (fun x => match x with Right => true | _ => is_erased s end).

Variables (effects : algebra) (programs : language) (L : typelike).

Definition letter_for (M : typelike) := if same_arguments L M then Right else Wrong.
Definition stack_in_force (nest : list frame) := map letter_for (in_force effects s L nest).

Lemma handler_in_view M x : reads_as_handler (catch_of effects s L M) x = true ->
  exists u, x = Some u /\ forall w, in_view (stacked u w) =
    if is_caught effects s L M then letter_for M :: in_view w else in_view w.
Proof.
  unfold catch_of, letter_for, in_view, reads_as_handler.
  destruct (is_caught _ _ _ _), (same_arguments L M), x as [[| [] []] |]; try easy;
    intros reading; eexists; (split; [reflexivity |]); intros w; cbn; now destruct (is_erased s).
Qed.

Lemma in_force_is_in_view nest : in_view (stack_in_force nest) = stack_in_force nest.
Proof.
  assert (caught : Forall (fun M => is_caught effects s L M = true) (in_force effects s L nest)).
  { induction nest as [| [M | M] nest outer]; cbn; try destruct (is_caught _ _ L M) eqn:?; auto.
    destruct outer; cbn; auto. }
  unfold stack_in_force. induction caught as [| M Ms first _ rest]; [reflexivity |].
  cbn. fold (in_view (map letter_for Ms)). rewrite rest. unfold letter_for, is_caught in *.
  destruct (same_arguments L M); [reflexivity |]. destruct (is_erased s); [reflexivity |].
  destruct L as [| [] |], M as [| [] |]; try easy. now rewrite andb_false_r in first.
Qed.

Variable value : typelike -> stack.
Hypothesis facts : forall a b c, fact effects programs a b c ->
  Some (lift_both stacked (value a) (value b)) = Some (value c).
Hypothesis of_empty : reads_as_empty (value (empty effects)) = true.
Hypothesis handlers : forall M, comes_up effects programs Lab M ->
  reads_as_handler (catch_of effects s L M) (value (single effects M)) = true.

Lemma allowed_stacks nest e : allows effects programs s nest e ->
  exists w more, value e = Some w /\ in_view (stacked w more) = stack_in_force nest.
Proof.
  induction 1 as [nest | nest a rest b _ (w & more & outside & prefix) [= joined]%facts
    | nest M outer inner _ (w & more & outside & prefix) label [= joined]%facts
    | nest M outer inner _ _ (w & more & outside & prefix) label [= joined]%facts];
    try (apply handlers, handler_in_view in label as (u & reading & viewed);
         rewrite reading in joined);
    try rewrite outside in joined.
  - exists [], (stack_in_force nest). split; [| apply in_force_is_in_view].
    now destruct (value (empty effects)) as [[] |].
  - destruct (value a) as [u |], (value rest) as [r |]; try easy. injection joined as <-.
    exists u, (stacked r more). now rewrite <- stacked_assoc.
  - exists (stacked u w), more. rewrite stacked_assoc, viewed, prefix. unfold stack_in_force. cbn.
    now destruct (is_caught _ _ L M).
  - destruct (value inner) as [r |]; [injection joined as <- | easy]. exists r, more.
    rewrite stacked_assoc, viewed in prefix. unfold stack_in_force in *. cbn [in_force].
    destruct (is_caught _ _ L M); [| easy].
    destruct (in_force effects s L nest); [easy | now injection prefix].
Qed.

Lemma stack_nests_serve nest : reads_as_call (value (single effects L)) = true ->
  allows effects programs s nest (single effects L) -> serves effects s nest L = true.
Proof.
  intros of_call (w & more & reading & prefix)%allowed_stacks. rewrite reading in of_call.
  destruct w as [| [] []]; try easy. unfold serves, stack_in_force, letter_for in *.
  destruct (in_force effects s L nest) as [| M]; [easy |]. cbn in prefix.
  now destruct (same_arguments L M).
Qed.
End Nests.

(* Whether a rule keeps the stack. Its two sides are read as words in which parts are unknown. *)

(* [Some_stack i] is any stack that is not endless. *)
Inductive sign := Known (x : letter) | Some_stack (i : nat).
Definition word := option (list sign).

Definition word_eq_dec (x y : word) : {x = y} + {x <> y}.
Proof. repeat decide equality. Defined.

(* A word, or why there is none. *)
Inductive reading (A : Type) := Read (x : A) | Depends_on (i : nat) | Unreadable.
Arguments Read {A}.
Arguments Depends_on {A}.
Arguments Unreadable {A}.

Definition read_on {A B} (first : reading A) (next : A -> reading B) : reading B :=
  match first with Read x => next x | Depends_on i => Depends_on i | Unreadable => Unreadable end.

Definition read_all {A} : list (reading A) -> reading (list A) :=
  fold_right (fun first rest => read_on first (fun x => read_on rest (fun xs => Read (x :: xs))))
    (Read []).

Lemma read_on_succeeds {A B} first (next : A -> reading B) y :
  read_on first next = Read y -> exists x, first = Read x /\ next x = Read y.
Proof. destruct first; (easy || eauto). Qed.

Section Words.
Variable has : features.

(* With one kind of handler a stack is a number, so its word can be sorted. *)
Definition is_counting := negb (has_wrong has) && negb (has_skip has).

Definition comes_after (x y : sign) : bool :=
  match x, y with
  | Some_stack _, Known Right => is_counting
  | Some_stack i, Some_stack j => is_counting && (j <? i)
  | _, _ => false
  end.

Fixpoint push_sign (x : sign) (w : list sign) : list sign :=
  match x, w with
  | Known Skip, Known (Right | Wrong) :: rest => rest
  | _, y :: rest => if comes_after x y then y :: push_sign x rest else x :: w
  | _, [] => [x]
  end.

Definition joined_words : word -> word -> word := lift_both (fun u w => fold_right push_sign w u).

Definition piece_word (arguments : list word) (p : piece) : reading word :=
  match p with
  | Letter x => Read (Some (map Known (letter_word has x)))
  | Endless => Read (endless has)
  | Argument place => Read (nth place arguments (Some []))
  | First place | Rest place | Repeated place =>
      match nth place arguments (Some []) with
      | Some (Some_stack i :: _) => Depends_on i
      | Some (Known Skip :: _) => Unreadable
      | x => Read (taken_apart has p x)
      end
  end.

Fixpoint word_of (variables : nat -> word) (t : tree (list piece)) : reading word :=
  match t with
  | Leaf i => Read (variables i)
  | Stray => Read (Some [])
  | Joined a b =>
      read_on (word_of variables a) (fun x =>
      read_on (word_of variables b) (fun y => Read (joined_words x y)))
  | Branch pieces ts =>
      read_on (read_all (map (word_of variables) ts)) (fun arguments =>
      read_on (read_all (map (piece_word arguments) pieces)) (fun parts =>
      Read (fold_right joined_words (Some []) parts)))
  end.

(* Each way for an unknown to start. *)
Definition starts (i : nat) : list (list sign) :=
  [] :: map (fun x => [Known x; Some_stack i]) (filter (is_used has) [Right; Wrong; Skip]).

Definition started (i : nat) (start : list sign) : word -> word :=
  option_map (flat_map (fun x =>
    match x with Some_stack j => if j =? i then start else [x] | _ => [x] end)).

Fixpoint are_read_alike (fuel : nat) (a b : tree (list piece)) (variables : nat -> word) : bool :=
  match word_of variables a, word_of variables b, fuel with
  | Read x, Read y, _ => if word_eq_dec x y then true else false
  | Depends_on i, _, S fuel | _, Depends_on i, S fuel =>
      forallb (fun start => are_read_alike fuel a b (fun j => started i start (variables j)))
        (starts i)
  | _, _, _ => false
  end.

(* No rule takes more handlers off its variables. Running out would only lose a proof. *)
Definition most_starts := 64.

Definition stack_keeps (a b : tree (list piece)) : bool :=
  for_all_choices (leaves_of_both a b) (false :: if has_endless has then [true] else [])
    (fun is_endless => are_read_alike most_starts a b
       (fun i => if is_endless i then None else Some [Some_stack i]))
    (fun _ => false).

Definition stack_valuation (s : setting) (tables : list (query (list piece))) : valuation := {|
  domain := stack_values has;
  table F := nth F tables (Answer []);
  keeps := stack_keeps;
  suits_empty := reads_as_empty;
  suits_handler := reads_as_handler s;
  suits_call := reads_as_call |}.

(** What a word stands for, if the unknowns have these values. *)

Section Meaning.
Variable unknowns : nat -> list letter.
Hypothesis are_used : forall i, uses_features has (Some (unknowns i)).

Definition spelt (x : sign) := match x with Known x => [x] | Some_stack i => unknowns i end.
Definition spelt_out (w : list sign) := fold_right (fun x => stacked (spelt x)) [] w.

Lemma counted i w : is_counting = true ->
  stacked (unknowns i) (Right :: w) = Right :: stacked (unknowns i) w /\
  Forall (eq Right) (unknowns i).
Proof.
  intros [no_wrong%negb_true_iff no_skip%negb_true_iff]%andb_true_iff.
  induction (are_used i) as [| [] u used _ [moves all]]; cbn in *; auto; try congruence.
  unfold stacked in moves. rewrite moves. auto.
Qed.

Lemma later_commutes x y w : comes_after x y = true ->
  stacked (spelt x) (stacked (spelt y) w) = stacked (spelt y) (stacked (spelt x) w).
Proof.
  destruct x as [| i], y as [[] | j]; try easy; [now apply counted |].
  intros [counting _]%andb_true_iff. cbn [spelt].
  induction (proj2 (counted j w counting)) as [| ? u <- _ rest]; [reflexivity |].
  change (stacked (Right :: u)) with (fun w => Right :: stacked u w). cbn beta.
  rewrite <- rest. now apply counted.
Qed.

Lemma spelt_push x w : spelt_out (push_sign x w) = stacked (spelt x) (spelt_out w).
Proof.
  induction w as [| y w rest]; [now destruct x as [[] |] |].
  destruct x as [[] | i]; [reflexivity | reflexivity | now destruct y as [[] |] |].
  cbn [push_sign]. destruct (comes_after (Some_stack i) y) eqn:later; [| reflexivity].
  change (spelt_out (y :: ?w)) with (stacked (spelt y) (spelt_out w)).
  now rewrite rest, (later_commutes _ _ _ later).
Qed.

Local Notation stack_of := (option_map spelt_out).

Lemma spelt_joined x y : stack_of (joined_words x y) = lift_both stacked (stack_of x) (stack_of y).
Proof.
  destruct x as [u |], y as [w |]; try reflexivity. cbn -[spelt_out stacked]. f_equal.
  induction u as [| x u rest]; [reflexivity |]. cbn [fold_right]. rewrite spelt_push, rest.
  symmetry. apply stacked_assoc.
Qed.

Lemma spelt_piece arguments p x :
  piece_word arguments p = Read x -> piece_stack has (map stack_of arguments) p = stack_of x.
Proof.
  assert (never_ends : endless has = stack_of (endless has)).
  { unfold endless. now destruct (has_endless has). }
  destruct p as [y | | place | place | place | place]; cbn [piece_word piece_stack];
    try (change (nth place (map stack_of arguments) (Some []))
           with (nth place (map stack_of arguments) (stack_of (Some [])));
         rewrite map_nth; fold word; destruct (nth place arguments _) as [[| [[] |]] |]);
    try easy; intros [= <-]; try easy.
  unfold letter_word. now destruct y, (is_used has _).
Qed.

Lemma spelt_tree variables t : forall x, word_of variables t = Read x ->
  evaluate (stack_values has) (fun i => stack_of (variables i)) t = Some (stack_of x).
Proof.
  induction t as [| | a b first second | pieces ts each] using tree_induction; intros x.
  - now intros [= <-].
  - now intros [= <-].
  - intros (u & left%first & (w & right%second & [= <-])%read_on_succeeds)%read_on_succeeds.
    cbn [evaluate]. now rewrite left, right, spelt_joined.
  - intros (arguments & inner & (parts & outer & [= <-])%read_on_succeeds)%read_on_succeeds.
    cbn [evaluate]. replace (all_defined _) with (Some (map stack_of arguments)).
    + cbn. f_equal. revert parts outer.
      induction pieces as [| p pieces rest]; [now intros ? [= <-] |].
      intros parts (y & head%spelt_piece &
        (ys & tail%rest & [= <-])%read_on_succeeds)%read_on_succeeds.
      cbn [fold_right]. now rewrite spelt_joined, head, tail.
    + clear outer. revert arguments inner.
      induction each as [| t ts first _ rest]; [now intros ? [= <-] |].
      intros all (y & head%first & (ys & tail%rest & [= <-])%read_on_succeeds)%read_on_succeeds.
      cbn [map all_defined]. now rewrite head, <- tail.
Qed.
End Meaning.

Lemma spelt_app unknowns u w :
  spelt_out unknowns (u ++ w) = stacked (spelt_out unknowns u) (spelt_out unknowns w).
Proof.
  induction u as [| x u rest]; [reflexivity |]. unfold spelt_out in *. cbn [app fold_right].
  now rewrite stacked_assoc, rest.
Qed.

(* An unknown is one of its starts, once it stands for the rest of itself. *)
Lemma some_start unknowns i : uses_features has (Some (unknowns i)) ->
  let later j := if j =? i then tl (unknowns i) else unknowns j in
  exists start, In start (starts i) /\
    forall x, option_map (spelt_out later) (started i start x) = option_map (spelt_out unknowns) x.
Proof.
  intros used later.
  assert (exists start, In start (starts i) /\ spelt_out later start = stacked (unknowns i) [])
    as (start & member & same).
  { unfold later. destruct used as [| x rest is_in _]; [exists []; cbn; auto |].
    exists [Known x; Some_stack i]. split; [| cbn; now rewrite Nat.eqb_refl].
    right. apply (in_map (fun x => [Known x; Some_stack i])), filter_In. destruct x; cbn; auto. }
  exists start. split; [assumption |]. intros [w |]; [cbn; f_equal | reflexivity].
  induction w as [| x w rest]; [reflexivity |]. cbn [flat_map]. rewrite spelt_app, rest.
  destruct x as [x | j]; [now destruct x |].
  destruct (Nat.eqb_spec j i) as [-> | other%Nat.eqb_neq]; [now rewrite same, stacked_assoc |].
  change (spelt_out later [Some_stack j]) with (stacked (later j) []). unfold later.
  now rewrite other, stacked_assoc.
Qed.

Lemma read_alike_sound a b fuel : forall variables unknowns,
  (forall i, uses_features has (Some (unknowns i))) -> are_read_alike fuel a b variables = true ->
  let rho i := option_map (spelt_out unknowns) (variables i) in
  evaluate (stack_values has) rho a = evaluate (stack_values has) rho b.
Proof.
  induction fuel as [fuel deeper] using lt_wf_ind. intros variables unknowns used checked rho.
  assert (cases : (exists x, word_of variables a = Read x /\ word_of variables b = Read x) \/
    exists i less, less < fuel /\ forallb (fun start =>
      are_read_alike less a b (fun j => started i start (variables j))) (starts i) = true).
  { destruct fuel; cbn [are_read_alike] in checked;
      destruct (word_of variables a), (word_of variables b); try easy; eauto 6;
      destruct (word_eq_dec _ _) as [-> |]; (easy || eauto). }
  destruct cases as [(x & first & second) | (i & less & smaller & all)].
  { unfold rho. now rewrite !(spelt_tree _ used _ _ x). }
  destruct (some_start unknowns i (used i)) as (start & member & same).
  rewrite forallb_forall in all. apply all in member.
  apply (deeper _ smaller _ (fun j => if j =? i then tl (unknowns i) else unknowns j)) in member.
  - cbn zeta in member.
    now rewrite !(evaluate_ext _ _ rho) with (1 := fun j _ => same (variables j)) in member.
  - intros j. destruct (j =? i); [| apply used]. now destruct (used i); cbn.
Qed.

Proposition stack_is_sound s tables : is_sound s (stack_valuation s tables) (is_proper_stack has).
Proof.
  split.
  - apply (stack_meaning_is_proper has [] []), Forall_nil.
  - apply stack_meaning_is_proper.
  - cbn [keeps domain Value Entry stack_valuation]. intros a b rho x kept proper <-.
    apply for_all_choices_sound with (choice := fun i => if rho i then false else true) in kept
      as (is_endless & alike & agrees).
    2: { intros i. destruct (proper i) as [uses _]. destruct (rho i); [now left |].
         cbn in uses. rewrite uses. cbn. auto. }
    apply read_alike_sound with (unknowns := fun i => match rho i with Some w => w | None => [] end)
      in alike.
    2: { intros i. destruct (proper i) as [uses _]. destruct (rho i); [assumption | constructor]. }
    cbn zeta in alike. revert alike. set (spelt_rho := fun i : nat => option_map _ _).
    destruct (evaluate_both_ext (stack_values has) spelt_rho rho a b) as [<- <-]; [| easy].
    intros i member. unfold spelt_rho. rewrite agrees by auto. destruct (proper i) as [_ normal].
    destruct (rho i) as [w |] eqn:value; [| reflexivity]. cbn. rewrite value. f_equal.
    now apply normal.
  - intros effects programs L value nest _ [facts of_empty handlers of_call].
    now apply (stack_nests_serve s effects programs L value).
Qed.
End Words.

(* An invariant of either kind shows that a setting is safe. *)

(* The invariant for some called labels, with a table for each constructor. *)
Inductive for_call :=
| By_Model (m : model)
| By_Stack (has : features) (tables : list (query (list piece)))
| Never_Called.

Definition valuation_of (s : setting) (argument : for_call) : option valuation :=
  match argument with
  | By_Model m => Some (model_valuation s m)
  | By_Stack has tables => Some (stack_valuation has s tables)
  | Never_Called => None
  end.

Definition shows_safety effects programs s data (invariant : query for_call) : bool :=
  passes effects programs s data (and_then invariant (fun found => Answer (valuation_of s found))).

Proposition invariant_serves_nests effects programs s data invariant : describes data effects ->
  shows_safety effects programs s data invariant = true -> no_nest_goes_wrong effects programs s.
Proof.
  intros described checked nest L [_ possible]%what_comes_up. specialize (possible eq_refl).
  destruct (proj1 possible) as (l & Ss & ->).
  destruct (some_valuation _ _ _ _ _ checked l Ss possible) as [v chosen].
  assert (exists proper, is_sound s v proper) as [proper sound].
  { unfold valuation_for_call in chosen. rewrite outcome_and_then in chosen.
    destruct (outcome _ _ invariant); [injection chosen as <- .. | easy];
      eauto using model_is_sound, stack_is_sound. }
  apply (nests_serve _ _ _ sound _ _ _ (value_of effects v (named l Ss))).
  - now apply (value_is_proper effects s).
  - eapply value_is_invariant; eassumption.
Qed.

Proposition invariant_suffices {effects programs s data} : describes data effects ->
  forall invariant, shows_safety effects programs s data invariant = true ->
  safe effects programs s.
Proof. eauto using nests_suffice, described_commutes, invariant_serves_nests. Qed.

(* Reduction as a function, so that it takes only a computation to see that a program gets stuck. *)

Inductive reduction :=
| Via_App | Via_TApp | Via_Let | Via_Match | Via_Lift
| Via_Handle1 | Via_Handle2 | Via_Handle2' | Via_SHandle.

(* What an expression does next. A value rests, and so does a value that is used at a wrong type. *)
Inductive activity :=
| Moves (by_rule : reduction) (e : expr)
| Calls (E : context) (op : nat) (L : typelike) (Ts : list typelike) (v : expr)
| Rests.

Lemma same_arguments_exact L M : same_arguments L M = true <-> arguments_of L = arguments_of M.
Proof. unfold same_arguments. now destruct (list_eq_dec typelike_eq_dec _ _). Qed.

Section Stepper.
Variables (effects : algebra) (s : setting).

Lemma is_caught_reflects L M : reflect (catches effects s L M) (is_caught effects s L M).
Proof.
  apply iff_reflect. split.
  - intros (l & Ss & m & Ts & -> & -> & below & alike). cbn [is_caught]. rewrite below.
    destruct alike as [-> | alike]; [reflexivity |].
    apply orb_true_iff. right. now apply same_arguments_exact.
  - destruct L as [| [l | | | |] Ss |], M as [| [m | | | |] Ts |]; try discriminate.
    cbn [is_caught]. rewrite andb_true_iff, orb_true_iff, same_arguments_exact.
    now exists l, Ss, m, Ts.
Qed.

(* The n for which n-free(L, E) holds. *)
Fixpoint skipped (L : typelike) (E : context) : option nat :=
  match E with
  | Hole => Some 0
  | InLet _ E _ => skipped L E
  | InHandle _ M E _ =>
      if is_caught effects s L M then match skipped L E with Some (S n) => Some n | _ => None end
      else skipped L E
  | InLift M E => if is_caught effects s L M then option_map S (skipped L E) else skipped L E
  end.

Lemma free_skipped L n E : free effects s L n E <-> skipped L E = Some n.
Proof.
  split.
  - induction 1 as [| | ? ? M ? ? ? IH | ? ? M ? ? ? IH | ? M ? ? IH | ? M ? ? IH]; cbn; auto;
      rewrite IH; now destruct (is_caught_reflects L M).
  - revert n. induction E as [| x E IH e | how M E IH h | M E IH]; cbn; intros n count.
    + injection count as <-. constructor.
    + constructor. auto.
    + destruct (is_caught_reflects L M); [| apply Free_Other_Handle; auto].
      destruct (skipped L E) as [[| m] |]; try discriminate. injection count as <-.
      apply Free_Handle; auto.
    + destruct (is_caught_reflects L M); [| apply Free_Other_Lift; auto].
      destruct (skipped L E); try discriminate. injection count as <-. apply Free_Lift; auto.
Qed.

(* The same activity, seen from outside one more frame. *)
Definition framed (outer : context -> context) (inner : activity) : activity :=
  match inner with
  | Moves r e => Moves r (plug (outer Hole) e)
  | Calls E op L Ts v => Calls (outer E) op L Ts v
  | Rests => Rests
  end.

Definition is_met (L M : typelike) (E : context) : bool :=
  match skipped L E with Some 0 => is_caught effects s L M | _ => false end.

Definition handled (how : depth) (M : typelike) (h : handler) (inner : activity) : activity :=
  let passed := framed (fun E => InHandle how M E h) inner in
  match inner with
  | Calls E op L Ts v =>
      match is_met L M E, clause op h with
      | true, Some (p, k, e) =>
          let (r, resumed) :=
            match how with
            | Deep => (if is_erased s then Via_Handle2' else Via_Handle2, InHandle Deep M E h)
            | Shallow => (Via_SHandle, E)
            end in
          Moves r (put_all [(k, continuation resumed); (p, v)] (subst_types (putting Ts) e))
      | _, _ => passed
      end
  | _ => passed
  end.

Fixpoint activity_of (e : expr) : activity :=
  match e with
  | App (Fun f x body) v =>
      if is_value v then Moves Via_App (put_all [(x, v); (f, Fun f x body)] body) else Rests
  | App (Op op L Ts) v => if is_value v then Calls Hole op L Ts v else Rests
  | TApp (TFun _ body) T => Moves Via_TApp (subst_types (putting [T]) body)
  | Match (Construct d vs) d' xs body =>
      if forallb is_value vs && (d =? d') && (length xs =? length vs)
      then Moves Via_Match (put_all (combine xs vs) body) else Rests
  | Let x e1 e2 =>
      if is_value e1 then Moves Via_Let (put x e1 e2)
      else framed (fun E => InLet x E e2) (activity_of e1)
  | Lifted L e1 => if is_value e1 then Moves Via_Lift e1 else framed (InLift L) (activity_of e1)
  | Handle how M e1 h =>
      if is_value e1 then Moves Via_Handle1 (put (fst (return_clause h)) e1 (snd (return_clause h)))
      else handled how M h (activity_of e1)
  | _ => Rests
  end.

Lemma reduces_is_step e e' : reduces effects s e e' -> step effects s e e'.
Proof. exact (E_Eval effects s Hole e e'). Qed.

Definition has_activity (e : expr) (next : activity) : Prop :=
  match next with
  | Moves _ e' => step effects s e e'
  | Calls E op L Ts v => e = plug E (App (Op op L Ts) v) /\ is_value v = true
  | Rests => True
  end.

Lemma framed_describes outer e next :
  (forall E inner, plug (outer E) inner = plug (outer Hole) (plug E inner)) ->
  has_activity e next -> has_activity (plug (outer Hole) e) (framed outer next).
Proof.
  intros composes. destruct next; cbn; auto.
  - intros [E redex result reduced]. rewrite <- !composes. now constructor.
  - intros [-> value]. auto.
Qed.

Lemma handled_describes how M h e next :
  has_activity e next -> has_activity (Handle how M e h) (handled how M h next).
Proof.
  intros inner.
  pose proof (framed_describes (fun E => InHandle how M E h) e next (fun _ _ => eq_refl) inner).
  destruct next as [| E op L Ts v |]; auto. unfold handled, is_met.
  destruct (skipped L E) as [[| n] |] eqn:count; auto. apply free_skipped in count.
  destruct (is_caught_reflects L M); auto.
  destruct (clause op h) as [[[p k] body] |] eqn:found; auto.
  destruct inner as [-> value]. destruct how; apply reduces_is_step; [| now apply R_SHandle].
  destruct (is_erased s) eqn:erased; [now apply R_Handle2' | now apply R_Handle2].
Qed.

Lemma activity_describes e : has_activity e (activity_of e).
Proof.
  induction e
    as [| | | | | f _ v _ | f _ T | x e1 IH e2 _ | v _ d xs body _ | how M e IH h | L e IH];
    try exact I; cbn [activity_of].
  - destruct f; try exact I; destruct (is_value v) eqn:value; try exact I; [| now split].
    now apply reduces_is_step, R_App.
  - destruct f; try exact I. apply reduces_is_step, R_TApp.
  - destruct (is_value e1) eqn:value; [now apply reduces_is_step, R_Let |].
    now apply (framed_describes (fun E => InLet x E e2)).
  - destruct v; try exact I. destruct (_ && _) eqn:fits; [| exact I].
    rewrite !andb_true_iff, !Nat.eqb_eq in fits. destruct fits as [[values ->] lengths].
    now apply reduces_is_step, R_Match.
  - destruct (is_value e) eqn:value; [| now apply handled_describes].
    apply reduces_is_step, R_Handle1; [exact value | apply surjective_pairing].
  - destruct (is_value e) eqn:value; [now apply reduces_is_step, R_Lift |].
    now apply (framed_describes (InLift L)).
Qed.

Lemma plugged_is_no_value E e : is_value e = false -> is_value (plug E e) = false.
Proof. now destruct E. Qed.

Lemma activity_of_call E op L Ts v n : is_value v = true -> skipped L E = Some n ->
  activity_of (plug E (App (Op op L Ts) v)) = Calls E op L Ts v.
Proof.
  intros value. revert n.
  induction E as [| x E IH e | how M E IH h | M E IH]; cbn; intros n count;
    [now rewrite value | ..]; rewrite plugged_is_no_value by reflexivity.
  - now rewrite (IH n).
  - destruct (skipped L E) as [m |] eqn:inner; [| now destruct is_caught].
    rewrite (IH m eq_refl). unfold handled, is_met. rewrite inner. now destruct m, is_caught.
  - destruct (skipped L E) as [m |]; [now rewrite (IH m) | now destruct is_caught].
Qed.

Lemma activity_of_redex e e' : reduces effects s e e' -> exists r, activity_of e = Moves r e'.
Proof.
  destruct 1 as [? ? ? ? value | | ? ? ? value | ? ? ? ? value lengths | ? ? value
    | ? ? ? ? ? ? value found | M E op L Ts v h p k e _ value caught count found
    | M E op L Ts v h p k e _ value caught count found
    | M E op L Ts v h p k e value caught count found]; cbn [activity_of].
  7-9: apply free_skipped in count;
    rewrite plugged_is_no_value, (activity_of_call E op L Ts v 0) by auto;
    unfold handled, is_met; rewrite count, found; destruct (is_caught_reflects L M); [eauto | easy].
  all: rewrite ?value, ?found, ?lengths, ?Nat.eqb_refl; eexists; reflexivity.
Qed.

Lemma activity_inside E e r e' :
  activity_of e = Moves r e' -> activity_of (plug E e) = Moves r (plug E e').
Proof.
  intros moves. assert (busy : is_value e = false) by now destruct e.
  induction E as [| x E IH e2 | how M E IH h | M E IH]; cbn; [exact moves | ..];
    now rewrite plugged_is_no_value, IH.
Qed.

Proposition step_is_computed e e' : step effects s e e' <-> exists r, activity_of e = Moves r e'.
Proof.
  split.
  - intros [E redex result [r moves]%activity_of_redex]. exists r. now apply activity_inside.
  - intros [r moves]. generalize (activity_describes e). now rewrite moves.
Qed.

Definition is_stuck (e : expr) : bool :=
  match activity_of e with Moves _ _ => false | _ => negb (is_value e) end.

(* The rules of the first steps, and where they lead. *)
Fixpoint run_for (fuel : nat) (e : expr) : list reduction * expr :=
  match fuel, activity_of e with
  | S less, Moves r e' => let (rules, last) := run_for less e' in (r :: rules, last)
  | _, _ => ([], e)
  end.

Lemma run_for_steps fuel e : steps effects s e (snd (run_for fuel e)).
Proof.
  revert e. induction fuel as [| less IH]; intros e; cbn; [constructor |].
  generalize (activity_describes e). destruct (activity_of e) as [r e' | |]; [| constructor ..].
  specialize (IH e'). destruct (run_for less e'). intros first. exact (Steps_On _ _ _ _ _ first IH).
Qed.

Proposition stuck_is_unsafe programs Xi e A fuel : proper effects programs Xi ->
  typed effects programs s Xi [] [] e A (empty effects) -> is_stuck (snd (run_for fuel e)) = true ->
  ~ safe effects programs s.
Proof.
  intros is_proper is_typed stuck safety. unfold is_stuck in stuck.
  destruct (safety Xi e A _ is_proper is_typed (run_for_steps fuel e))
    as [value | [e' [r moves]%step_is_computed]].
  - rewrite value in stuck. now destruct activity_of.
  - now rewrite moves in stuck.
Qed.

End Stepper.

(* Tests that imply kinding, and that the declarations of a program are proper. *)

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
  end.

Lemma test_label_sound l Ss : test_label l Ss = true -> has_label programs l Ss.
Proof.
  unfold test_label. rewrite !andb_true_iff, forallb_forall. intros [[listed shaped] closed].
  repeat split.
  - intros shape entry%listed. cbn in entry. rewrite Nat.eqb_refl in entry.
    exact (test_equal_sound _ _ _ entry).
  - intros all given. rewrite given in shaped. exact (test_member_sound _ _ _ shaped).
  - intros all given. rewrite given, existsb_exists in closed. destruct closed as (M & _ & member).
    exists (matcher (named l Ss) M). split; [| exact (test_member_sound _ _ _ member)].
    intros k index. unfold matcher. now destruct (kind_eq_dec _ k).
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

(* How to prove a ⊙ b ~ c for particular effects: evaluate the concatenation, and then follow a
   derivation, one rule at a time. *)

Definition test_sublabel (order : list (nat * nat)) (L M : typelike) : bool :=
  test_equal typelike_eq_dec L M ||
  match L, M with
  | named l _, named m _ => is_below order l m && same_arguments L M
  | _, _ => false
  end.

Lemma test_sublabel_exact order L M : sublabel order L M <-> test_sublabel order L M = true.
Proof.
  unfold test_sublabel, test_equal, sublabel.
  destruct (typelike_eq_dec L M) as [same | different]; [tauto |]. split.
  - intros [same | (l & m & Ss & -> & -> & below)]; [easy |]. rewrite below.
    now apply same_arguments_exact.
  - destruct L as [| [l | | | |] Ss |], M as [| [m | | | |] Ts |]; try discriminate.
    intros [below alike%same_arguments_exact]%andb_prop. cbn in alike. subst.
    right. now exists l, m, Ts.
Qed.

Section Facts.
Variables (effects : algebra) (programs : language).
Local Notation equiv := (equiv effects programs).
Local Notation concat := (concat effects programs).
Local Notation test_kinds := (test_kinds effects programs).

(* The part of an effect that a path of places among arguments leads to, and the effect with
   [new] in its stead. *)
Fixpoint exchange (path : list nat) (new a : typelike) : option (typelike * typelike) :=
  match path, a with
  | [], _ => Some (a, new)
  | place :: deeper, Apply (Constructor F) Ss =>
      match nth_error (nth F (constructors effects) []) place, nth_error Ss place with
      | Some Eff, Some part =>
          let around b := Apply (Constructor F) (firstn place Ss ++ b :: skipn (S place) Ss) in
          option_map (fun '(old, b) => (old, around b)) (exchange deeper new part)
      | _, _ => None
      end
  | _, _ => None
  end.

Lemma around_place {X} (all : list X) place x : nth_error all place = Some x ->
  all = firstn place all ++ x :: skipn (S place) all /\ length (firstn place all) = place.
Proof.
  revert all. induction place as [| place IH]; intros [| first later]; try discriminate.
  - now intros [= ->].
  - intros [split count]%IH. split; cbn; f_equal; assumption.
Qed.

Lemma exchange_equiv Delta path new old : equiv Delta old new ->
  forall a b, exchange path new a = Some (old, b) -> equiv Delta a b.
Proof.
  intros inner. induction path as [| place deeper IH]; intros a b; cbn [exchange].
  - now intros [= -> <-].
  - destruct a as [| [| F | | |] Ss |]; try discriminate.
    destruct (nth_error (nth F _ _) place) as [[] |] eqn:is_effect; try discriminate.
    destruct (nth_error Ss place) as [part |] eqn:found; [| discriminate].
    destruct (exchange deeper new part) as [[old' part'] |] eqn:inside; [| discriminate].
    intros [= -> <-]. apply around_place in found as [split count]. rewrite split at 1.
    apply By_Congruence; [now apply IH | now rewrite count].
Qed.

Lemma equiv_by_step path new Delta old a b c : exchange path new a = Some (old, b) ->
  test_kinds Delta [old] [Eff] && test_kinds Delta [new] [Eff] = true ->
  rule effects old new \/ rule effects new old -> equiv Delta b c -> equiv Delta a c.
Proof.
  intros exchanged [before%test_kind_sound after%test_kind_sound]%andb_prop related.
  apply By_Transitivity. revert exchanged. apply exchange_equiv.
  destruct related; [| apply By_Symmetry]; now apply By_Rule.
Qed.

Lemma concat_by_case Delta number inner a b c : case effects number inner (a, b, c) ->
  (forall earlier inner' c', case effects earlier inner' (a, b, c') -> number <= earlier) ->
  Forall (concat Delta) inner -> test_kinds Delta [a; b; c] [Eff; Eff; Eff] = true ->
  concat Delta (a, b, c).
Proof.
  intros matches first calls kinds%test_kinds_sound. apply (By_Case _ _ _ number inner); auto.
  - intros earlier inner' c' less later%first. lia.
  - repeat match goal with all : Forall2 _ (_ :: _) _ |- _ => inversion_clear all end. auto.
Qed.

Lemma joins_by_derivation further Delta a b whole c : concat Delta (a, b, whole) ->
  test_kinds Delta [c] [Eff] && test_polymorphic programs further = true ->
  equiv (Delta ++ further) whole c -> joins effects programs Delta a b c.
Proof.
  intros joined [kind%test_kind_sound abstracted%test_polymorphic_sound]%andb_prop derived.
  now exists whole, further.
Qed.

End Facts.

(* Proves an equation whose left side is given. Its right side may be still open. *)
Ltac by_evaluation := cbv; reflexivity.

Ltac guard_holds :=
  lazymatch goal with
  | |- sublabel _ _ _ => apply test_sublabel_exact; by_evaluation
  | |- ~ sublabel _ _ _ => rewrite test_sublabel_exact; cbv; discriminate
  | |- _ <> _ => cbv; discriminate
  | |- _ => by_evaluation
  end.

Ltac guard_fails :=
  match goal with
  | guard : sublabel _ _ _ |- _ => apply test_sublabel_exact in guard; discriminate guard
  | guard : _ = _ |- _ => cbv in guard; discriminate guard
  | guard : ~ _ |- _ => exfalso; apply guard; guard_holds
  end.

Ltac no_earlier_case :=
  let matched := fresh in
  intros ? ? ? matched;
  first [ apply Nat.le_0_l
        | inversion matched; subst; first [apply Nat.leb_le; reflexivity | guard_fails] ].

(* Finds the result of a call. The inner calls of a case come innermost first. *)
Ltac evaluate_concat :=
  eapply concat_by_case;
  [ once (econstructor; guard_holds) | no_earlier_case
  | repeat (apply Forall_cons; [evaluate_concat |]); apply Forall_nil | by_evaluation ].

(* A tactic cannot take an empty list without its type. *)
Definition no_variables : list kind := [].
Definition at_top : list nat := [].

(* Leaves the derivation, which may use variables of the kinds [further]. *)
Ltac concatenate further :=
  eapply (joins_by_derivation _ _ further); [evaluate_concat | by_evaluation |].

(* One step: a rule, from left to right or back, puts [new] at the end of [path]. *)
Ltac use_rule side name path new :=
  eapply (equiv_by_step _ _ path new);
  [by_evaluation | by_evaluation | side; apply name; guard_holds |].

Ltac forwards := use_rule ltac:(left).
Ltac backwards := use_rule ltac:(right).

(* How to type a particular program: one tactic for each expression, from the outside in and from
   left to right. The effect is always known, and the type may be still open. *)

Section TypingSteps.
Variables (effects : algebra) (programs : language) (s : setting) (Xi : effect_context).
Variables (Delta : list kind) (Gamma : typing_context).
Local Notation has := (typed effects programs s Xi Delta Gamma).
Local Notation joins := (joins effects programs Delta).
Local Notation pure := (empty effects).

Lemma typed_from_pure e A effect : has e A pure -> has e A effect.
Proof. intros typing. apply (T_Sub _ _ _ _ _ _ _ _ _ _ _ typing). repeat constructor; fail. Qed.

Lemma typed_from_part e A part rest whole : joins part rest whole -> has e A part -> has e A whole.
Proof.
  intros joined typing. apply (T_Sub _ _ _ _ _ _ _ _ _ _ _ typing).
  constructor; [constructor | unfold subeffect; eauto].
Qed.

Lemma typed_from_latent e A part whole B effect : subeffect effects programs Delta part whole ->
  has e (arrow A part B) effect -> has e (arrow A whole B) effect.
Proof.
  intros within typing. apply (T_Sub _ _ _ _ _ _ _ _ _ _ _ typing).
  constructor; [| now left]. apply ST_Fun; repeat (assumption || constructor).
Qed.

Lemma typed_instance v k effect A T A' effect' : is_value v = true ->
  has v (Poly k effect A) pure -> test_kinds effects programs Delta [T] [k] = true ->
  subst (putting [T]) A = A' -> subst (putting [T]) effect = effect' -> has (TApp v T) A' effect'.
Proof. intros value typing kind%test_kind_sound <- <-. now apply T_TApp with k. Qed.

Lemma declared_by_test l Ss Ks ops : Xi l = Some {| parameters := Ks; operations := ops |} ->
  test_kinds effects programs Delta Ss Ks && test_label programs l Ss = true ->
  declared effects programs Xi Delta l Ss ops.
Proof. intros found [kinds%test_kinds_sound label%test_label_sound]%andb_prop. now exists Ks. Qed.

Lemma typed_operation op l Ss ops P R A : declared effects programs Xi Delta l Ss ops ->
  nth_error ops op = Some {| binders := []; payload := P; reply := R |} ->
  arrow (subst (putting Ss) P) (single effects (named l Ss)) (subst (putting Ss) R) = A ->
  has (Op op (named l Ss) []) A pure.
Proof.
  intros known found <-. exact (T_Op _ _ _ _ _ _ _ _ _ _ _ [] known found (Forall2_nil _)).
Qed.

Lemma shift_by_none T : shift 0 T = T.
Proof. unfold shift. rewrite rename_as_subst. apply subst_id. Qed.

Lemma handles_one_operation Ss P R x returned p k e A B effect :
  typed effects programs s Xi Delta ((x, A) :: Gamma) returned B effect ->
  typed effects programs s Xi Delta
    ((k, arrow (subst (putting Ss) R) effect B) :: (p, subst (putting Ss) P) :: Gamma) e B effect ->
  handles effects programs s Xi Delta Gamma Ss [{| binders := []; payload := P; reply := R |}]
    (Clause [] p k e (Return x returned)) A B effect B effect.
Proof.
  intros on_return on_call. apply H_Op; [now apply H_Return |].
  cbn [binders payload reply length bound combine seq map app]. unfold shift_context.
  rewrite !shift_by_none, (map_ext _ _ shift_by_none), map_id, (map_ext _ (fun entry => entry)).
  - now rewrite map_id.
  - intros [y C]. cbn [fst snd]. now rewrite shift_by_none.
Qed.

End TypingSteps.

Ltac type_pure := apply typed_from_pure.
Ltac type_part fact := eapply typed_from_part; [exact fact |].
Ltac type_latent fact := eapply typed_from_latent; [right; right; eexists; exact fact |].
Ltac type_latent_pure := eapply typed_from_latent; [right; left; reflexivity |].
Ltac type_label := eapply declared_by_test; by_evaluation.

(* A name, an operation, or data. *)
Ltac type_value :=
  type_pure;
  lazymatch goal with
  | |- typed _ _ _ _ _ _ (Name _) _ _ => apply T_Var; by_evaluation
  | |- typed _ _ _ _ _ _ (Op _ _ _) _ _ => eapply typed_operation; [type_label | by_evaluation ..]
  | |- _ => eapply T_Construct;
      [reflexivity | repeat (eapply Forall2_cons; [type_value |]); apply Forall2_nil]
  end.

Ltac type_fun A latent := type_pure; eapply (T_Abs _ _ _ _ _ _ _ _ _ A latent).
Ltac type_forall latent :=
  type_pure; eapply (T_TAbs _ _ _ _ _ _ _ _ _ latent); [cbn; tauto |].
Ltac type_apply := eapply T_App; [reflexivity | reflexivity | |].
Ltac type_instance := eapply typed_instance; [reflexivity | type_value | by_evaluation ..].
Ltac type_let := eapply T_Let.
Ltac type_match := eapply T_Match; [reflexivity | type_value | reflexivity |].
Ltac type_lift fact :=
  eapply T_Lift; [reflexivity | | apply test_kind_sound; by_evaluation | exact fact].

(* Leaves the body, the return clause and the other clause. *)
Ltac type_handle fact :=
  eapply T_Handling; [type_label | | apply handles_one_operation | exact fact].

(* A value of each type, and an expression that gets stuck on the value of another type. *)

Definition unit_type : typelike := Apply (Data 0) [].
Definition unit_value : expr := Construct 0 [].
Definition looping : expr := Fun 0 1 (App (Name 0) (Name 1)).

Fixpoint sample (A : typelike) : expr :=
  match A with
  | Apply (Data d) As => Construct d (map sample As)
  | Poly k _ _ => TFun k (App looping unit_value)
  | _ => looping
  end.

(* A and B are named types that differ in name or arity, where a path of places among arguments
   leads. [List Int] and [List Bool] do at [0]. *)
Fixpoint clash (path : list nat) (A B : typelike) : Prop :=
  match A, B, path with
  | Apply (Data d) As, Apply (Data d') Bs, [] => d <> d' \/ length As <> length Bs
  | Apply (Data _) As, Apply (Data _) Bs, place :: deeper =>
      exists A B, nth_error As place = Some A /\ nth_error Bs place = Some B /\ clash deeper A B
  | _, _, _ => False
  end.

(* Names for the parts of a value: 1 for that at [place], and 0 for the others. *)
Fixpoint picking (place : nat) (Bs : list typelike) : list nat :=
  match Bs, place with
  | [], _ => []
  | _ :: later, 0 => 1 :: map (fun _ => 0) later
  | _ :: later, S further => 0 :: picking further later
  end.

(* Takes v apart along the path, as a value of B. *)
Fixpoint probe (path : list nat) (B : typelike) (v : expr) : expr :=
  match B with
  | Apply (Data d) Bs =>
      Match v d (picking (hd 0 path) Bs)
        match path with
        | place :: deeper =>
            match nth_error Bs place with Some B => probe deeper B (Name 1) | None => unit_value end
        | [] => unit_value
        end
  | _ => unit_value
  end.

Lemma sample_is_value A : is_value (sample A) = true.
Proof.
  induction A as [| [] As IH |] using typelike_induction; try reflexivity.
  cbn. induction IH; cbn; auto using andb_true_intro.
Qed.

Lemma sample_is_closed x v A : put x v (sample A) = sample A.
Proof.
  induction A as [| [] As IH |] using typelike_induction; try now destruct x as [| [|]].
  cbn. f_equal. rewrite map_map. now apply map_ext_Forall.
Qed.

Lemma picking_length place Bs : length (picking place Bs) = length Bs.
Proof.
  revert place. induction Bs as [| B later IH]; intros [|]; cbn; auto.
  clear IH. f_equal. induction later; cbn; auto.
Qed.

Lemma picking_picks Gamma Bs : forall place B, nth_error Bs place = Some B ->
  is_among 1 (picking place Bs) = true /\
  lookup 1 (combine (picking place Bs) Bs ++ Gamma) = Some B.
Proof. induction Bs as [| first later IH]; intros [| place] B; cbn; try easy. apply IH. Qed.

Lemma put_probe x w path : forall B v, put x w (probe path B v) = probe path B (put x w v).
Proof.
  induction path as [| place deeper IH]; intros [| [] Bs |] v; try reflexivity; cbn [probe put hd].
  - now destruct is_among.
  - destruct (is_among x _) eqn:hidden; [reflexivity |].
    destruct (nth_error Bs place) as [B |] eqn:found; [| reflexivity].
    rewrite IH. destruct x as [| [|]]; try reflexivity.
    apply (picking_picks []) in found as [named_so _]. congruence.
Qed.

Lemma probe_has_no_types sigma path : forall B,
  subst_types sigma (probe path B (Name 1)) = probe path B (Name 1).
Proof.
  induction path as [| place deeper IH]; intros [| [] Bs |]; try reflexivity. cbn.
  destruct (nth_error Bs place); [now rewrite IH | reflexivity].
Qed.

Lemma put_all_picked path B A : forall Bs As place, nth_error As place = Some A ->
  length As = length Bs ->
  put_all (combine (picking place Bs) (map sample As)) (probe path B (Name 1)) =
  probe path B (sample A).
Proof.
  unfold put_all.
  induction Bs as [| other Bs IH]; intros [| first As] [| place]; try discriminate;
    cbn [picking map combine fold_left fst snd]; rewrite put_probe.
  - intros [= ->] _. cbn [put Nat.eqb]. induction (combine _ _); cbn; [reflexivity |].
    now rewrite put_probe, sample_is_closed.
  - intros found [= lengths]. now apply IH.
Qed.

Section Probes.
Variables (effects : algebra) (programs : language) (s : setting) (Xi : effect_context).
Local Notation typed := (typed effects programs s Xi).

Lemma unit_value_typed Delta Gamma effect : typed Delta Gamma unit_value unit_type effect.
Proof. apply typed_from_pure. now apply T_Construct. Qed.

Lemma endless_typed Delta Gamma A effect B :
  typed Delta Gamma looping (arrow A effect B) (empty effects).
Proof. apply T_Abs. eapply T_App; try apply T_Var; reflexivity. Qed.

Lemma sample_typed Gamma A :
  kinded effects programs [] A Typ -> typed [] Gamma (sample A) A (empty effects).
Proof.
  induction A as [k [|] | h As IH | k e A _ _] using typelike_induction;
    inversion 1 as [| | | ? ? ? parts | | |]; try discriminate; subst.
  - apply T_Construct; [exact (sample_is_value (Apply (Data 0) As)) |].
    clear - IH parts. induction IH; inversion parts; constructor; auto.
  - apply endless_typed.
  - apply T_TAbs; [assumption |].
    apply T_App with unit_type; auto using endless_typed, unit_value_typed.
Qed.

Lemma probe_typed effect path : forall Gamma B, lookup 1 Gamma = Some B ->
  typed [] Gamma (probe path B (Name 1)) unit_type effect.
Proof.
  induction path as [| place deeper IH]; intros Gamma [| [] Bs |] found; try apply unit_value_typed;
    (apply T_Match with Bs; [reflexivity | now apply T_Var | apply picking_length |]).
  - apply unit_value_typed.
  - destruct (nth_error Bs place) eqn:part; [now apply IH, picking_picks | apply unit_value_typed].
Qed.

(* It comes to use a value at a wrong type, whatever is around it. *)
Inductive jams : expr -> Prop :=
| Jams_Now e : is_value e = false -> activity_of effects s e = Rests -> jams e
| Jams_Later e r e' : activity_of effects s e = Moves r e' -> jams e' -> jams e.

Lemma jams_inside E e : jams e -> jams (plug E e).
Proof.
  induction 1 as [e busy rests | e r e' moves _ IH].
  - apply Jams_Now; [now apply plugged_is_no_value |].
    induction E as [| x E IH e2 | how M E IH h | M E IH]; cbn; [exact rests | ..];
      now rewrite plugged_is_no_value, IH.
  - exact (Jams_Later _ _ _ (activity_inside _ _ E _ _ _ moves) IH).
Qed.

Lemma jams_is_stuck e :
  jams e -> exists fuel, is_stuck effects s (snd (run_for effects s fuel e)) = true.
Proof.
  induction 1 as [e busy rests | e r e' moves _ [fuel stuck]].
  - exists 0. unfold is_stuck. cbn. now rewrite rests, busy.
  - exists (S fuel). cbn. rewrite moves. now destruct run_for.
Qed.

Lemma probe_jams path : forall A B, clash path A B -> jams (probe path B (sample A)).
Proof.
  induction path as [| place deeper IH]; intros [| [| | d | |] As |] [| [| | d' | |] Bs |] differ;
    try contradiction; cbn [probe sample hd].
  all: match goal with |- jams ?e => destruct (activity_of effects s e) eqn:next end;
    [| cbn in next; now destruct (_ && _) | now apply Jams_Now].
  all: apply (Jams_Later _ _ _ next); cbn [activity_of] in next;
    destruct (_ && _) eqn:fits; [injection next as _ <- | discriminate].
  all: apply andb_prop in fits as [[_ names%Nat.eqb_eq]%andb_prop lengths%Nat.eqb_eq].
  all: assert (arities : length As = length Bs)
    by (rewrite picking_length in lengths; rewrite lengths; clear; induction As; cbn; auto).
  - now destruct differ.
  - destruct differ as (A & B & ours & -> & differ). rewrite (put_all_picked _ _ A); auto.
Qed.

End Probes.

(* A nest that goes wrong is a stuck program, if closed facts type it. *)

Section WrongNests.
Variables (effects : algebra) (programs : language) (s : setting).

(* One program gives each name one shape, and a sublabel that of its parent. *)
Variable shape_of : nat -> list kind.
Hypothesis shapes_agree :
  forall l m, is_below (sublabels effects) l m = true -> shape_of l = shape_of m.

Inductive declarable : typelike -> Prop :=
| Declarable l Ss : has_label programs l Ss ->
    Forall2 (kinded effects programs []) Ss (shape_of l) -> declarable (named l Ss).

(* [allows], by facts without variables. *)
Inductive plainly_allows : list frame -> typelike -> Prop :=
| Plainly_Empty : plainly_allows [] (empty effects)
| Plainly_Sub nest a b : plainly_allows nest b -> subeffect effects programs [] a b ->
    plainly_allows nest a
| Plainly_Handling nest M outer inner : plainly_allows nest outer -> declarable M ->
    joins effects programs [] (single effects M) outer inner ->
    plainly_allows (Handler M :: nest) inner
| Plainly_Lift nest M outer inner : has_lifts s = true -> plainly_allows nest outer ->
    kinded effects programs [] M Lab -> joins effects programs [] (single effects M) inner outer ->
    plainly_allows (Skipper M :: nest) inner.

(** The program. Each label has one operation. It sends a value of the label's argument at [place],
    if that is a type, and each handler takes the value apart along [path]. *)

Section Program.
Variables (place : nat) (path : list nat).

Definition sent_type (Ks : list kind) : typelike :=
  match nth_error Ks place with Some Typ => Var Typ place | _ => unit_type end.

Definition sending : effect_context := fun l =>
  let send := {| binders := []; payload := sent_type (shape_of l); reply := unit_type |} in
  Some {| parameters := shape_of l; operations := [send] |}.

Definition sent_by (L : typelike) : typelike :=
  match L with named l Ss => subst (putting Ss) (sent_type (shape_of l)) | _ => unit_type end.

Definition probing (M : typelike) : handler :=
  Clause [] 1 2 (probe path (sent_by M) (Name 1)) (Return 1 (Name 1)).

Fixpoint nested (nest : list frame) (e : expr) : expr :=
  match nest with
  | [] => e
  | Handler M :: outer => nested outer (Handle Deep M e (probing M))
  | Skipper M :: outer => nested outer (Lifted M e)
  end.

Local Notation closed e effect := (typed effects programs s sending [] [] e unit_type effect).

Lemma sending_is_proper : proper effects programs sending.
Proof.
  assert (unit : forall Ks, kinded effects programs Ks unit_type Typ) by now repeat constructor.
  split.
  - intros l Ks ops send [= <- <-] [<- | []]. repeat split; [easy | | apply unit].
    cbn. unfold sent_type. destruct (nth_error _ place) as [[] |] eqn:found; auto using K_Var.
  - intros l m child parent alike%shapes_agree [= <-] [= <-]. now rewrite alike.
Qed.

Lemma argument_at Ss Ks : Forall2 (kinded effects programs []) Ss Ks ->
  match nth_error Ss place, nth_error Ks place with
  | Some T, Some k => kinded effects programs [] T k
  | None, None => True
  | _, _ => False
  end.
Proof.
  intros all. generalize place. induction all as [| ? ? ? ? ? ? IH]; intros [|]; cbn; auto.
  apply IH.
Qed.

Lemma sent_by_kinded L : declarable L -> kinded effects programs [] (sent_by L) Typ.
Proof.
  intros [l Ss _ kind%argument_at]. cbn. unfold sent_type.
  destruct (nth_error (shape_of l) place) as [[] |]; try now repeat constructor.
  destruct (nth_error Ss place) eqn:found; [| easy]. cbn. unfold putting.
  now rewrite (nth_error_nth _ _ _ found).
Qed.

Lemma sent_by_argument L A : declarable L -> nth_error (arguments_of L) place = Some A ->
  kind_of A = Typ -> sent_by L = A.
Proof.
  intros [l Ss _ kind%argument_at] found is_type. cbn in *. unfold sent_type. rewrite found in kind.
  destruct (nth_error (shape_of l) place) as [k |]; [| easy].
  apply kinded_kind_of in kind. replace k with Typ by congruence. now apply nth_error_nth.
Qed.

Lemma nested_typed nest effect : plainly_allows nest effect ->
  forall e, closed e effect -> closed (nested nest e) (empty effects).
Proof.
  induction 1 as [| nest a b _ IH within | nest M outer inner _ IH [l Ss label kinds] joined
    | nest M outer inner lifts _ IH kind joined]; intros e typing; [exact typing | apply IH ..].
  - eapply T_Sub; [exact typing | apply ST_Comp; [apply ST_Refl | exact within]].
  - eapply T_Handling; [now exists (shape_of l) | exact typing | | exact joined].
    apply handles_one_operation; [now apply typed_from_pure, T_Var | now apply probe_typed].
  - eapply T_Lift; eassumption.
Qed.

Lemma nested_jams nest : forall e, jams effects s e -> jams effects s (nested nest e).
Proof.
  induction nest as [| [M | M] outer IH]; intros e jammed; [exact jammed | apply IH ..].
  - now apply (jams_inside _ _ (InHandle Deep M Hole (probing M))).
  - now apply (jams_inside _ _ (InLift M Hole)).
Qed.

Definition call_of (L : typelike) : expr := App (Op 0 L []) (sample (sent_by L)).

Lemma caught_jams L M E : skipped effects s L E = Some 0 -> is_caught effects s L M = true ->
  clash path (sent_by L) (sent_by M) ->
  jams effects s (Handle Deep M (plug E (call_of L)) (probing M)).
Proof.
  intros count caught differ. eapply Jams_Later.
  - cbn [activity_of]. unfold call_of.
    rewrite plugged_is_no_value, (activity_of_call _ _ _ _ _ _ _ 0) by auto using sample_is_value.
    unfold handled, is_met. rewrite count, caught. reflexivity.
  - cbn [put_all fold_left fst snd]. rewrite probe_has_no_types, !put_probe. now apply probe_jams.
Qed.

Lemma nested_call_is_stuck L nest : forall E n, skipped effects s L E = Some n ->
  (forall M, nth_error (in_force effects s L nest) n = Some M ->
     clash path (sent_by L) (sent_by M)) ->
  exists fuel,
    is_stuck effects s (snd (run_for effects s fuel (nested nest (plug E (call_of L))))) = true.
Proof.
  induction nest as [| [M | M] outer IH]; cbn [in_force nested]; intros E n count wrong.
  - exists 0. unfold is_stuck, call_of. cbn [run_for snd].
    now rewrite (activity_of_call _ _ _ _ _ _ _ n), plugged_is_no_value
      by auto using sample_is_value.
  - specialize (IH (InHandle Deep M E (probing M))). cbn [skipped] in IH. rewrite count in IH.
    destruct (is_caught effects s L M) eqn:caught; [| now apply (IH n)].
    destruct n as [| n]; [| now apply (IH n)].
    apply jams_is_stuck, nested_jams, caught_jams; auto.
  - specialize (IH (InLift M E)). cbn [skipped] in IH. rewrite count in IH.
    destruct (is_caught effects s L M); [| now apply (IH n)].
    apply (IH (S n) eq_refl). now destruct (in_force effects s L outer).
Qed.

Lemma wrong_nest_is_unsafe nest L : declarable L -> plainly_allows nest (single effects L) ->
  (forall M, nth_error (in_force effects s L nest) 0 = Some M ->
     clash path (sent_by L) (sent_by M)) ->
  ~ safe effects programs s.
Proof.
  intros known allowed [fuel stuck]%(nested_call_is_stuck L nest Hole 0 eq_refl).
  refine (stuck_is_unsafe _ _ _ _ _ _ fuel sending_is_proper (nested_typed _ _ allowed _ _) stuck).
  apply T_App with (sent_by L); auto using sample_is_value, sample_typed, sent_by_kinded.
  destruct known as [l Ss label kinds].
  eapply typed_operation; [now exists (shape_of l) | reflexivity ..].
Qed.

End Program.

Lemma in_force_is_declarable nest effect L : plainly_allows nest effect ->
  Forall declarable (in_force effects s L nest).
Proof.
  induction 1 as [| | | ? ? ? ? _ _ IH]; cbn; auto; destruct is_caught; auto.
  destruct IH; cbn; auto.
Qed.

Proposition unhandled_call_is_unsafe nest L :
  declarable L -> plainly_allows nest (single effects L) ->
  in_force effects s L nest = [] -> ~ safe effects programs s.
Proof.
  intros known allowed none. apply (wrong_nest_is_unsafe 0 [] nest L); auto. now rewrite none.
Qed.

(* Only under erasure does a call meet a handler for other arguments. *)
Proposition confused_call_is_unsafe nest L M others place path A B :
  declarable L -> plainly_allows nest (single effects L) ->
  in_force effects s L nest = M :: others ->
  nth_error (arguments_of L) place = Some A -> nth_error (arguments_of M) place = Some B ->
  clash path A B -> ~ safe effects programs s.
Proof.
  intros known allowed met ours theirs differ. apply (wrong_nest_is_unsafe place path nest L); auto.
  apply (in_force_is_declarable _ _ L) in allowed. rewrite met in *. intros ? [= <-].
  assert (kind_of A = Typ /\ kind_of B = Typ) as [is_type is_type']
    by now destruct path, A as [| [] |], B as [| [] |].
  rewrite (sent_by_argument place L A), (sent_by_argument place M B); auto. now inversion allowed.
Qed.

End WrongNests.
End Theory.

Module Evidence.
Import Typelikes Algebra Calculus Theory.

(* The algebra again, as data for the checker of invariants. *)
Definition data_of_Rule_left_unit : equation := {| guards := []; says := Rewrites (Built
  (Constructor 2) [Built (Constructor 0) []; Value_at 0]) (Value_at 0) |}.
Definition data_of_Rule_right_unit : equation := {| guards := []; says := Rewrites (Built
  (Constructor 2) [Value_at 0; Built (Constructor 0) []]) (Value_at 0) |}.
Definition data_of_Rule_associative : equation := {| guards := []; says := Rewrites (Built
  (Constructor 2) [Built (Constructor 2) [Value_at 0; Value_at 1]; Value_at 2]) (Built (Constructor
  2) [Value_at 0; Built (Constructor 2) [Value_at 1; Value_at 2]]) |}.
Definition data_of_Rule_swap : equation := {| guards := [Are_same false (Closed_label (Name_at 0)
  []) (Closed_label (Name_at 1) [])]; says := Rewrites (Built (Constructor 2) [Built (Constructor
  1) [Open_label (Name_at 0) 0]; Built (Constructor 1) [Open_label (Name_at 1) 1]]) (Built
  (Constructor 2) [Built (Constructor 1) [Open_label (Name_at 1) 1]; Built (Constructor 1)
  [Open_label (Name_at 0) 0]]) |}.
Definition data_of_Case_0 : equation := {| guards := []; says := Concatenates [] (Value_at 0,
  Value_at 1, Built (Constructor 2) [Value_at 0; Value_at 1]) |}.
Definition data : description := {|
  empty_template := Built (Constructor 0) [];
  single_template := Built (Constructor 1) [Value_at 0];
  equations := [data_of_Rule_left_unit; data_of_Rule_right_unit; data_of_Rule_associative;
    data_of_Rule_swap; data_of_Case_0] |}.

Lemma described : describes data effects.
Proof.
  split; try reflexivity.
  - destruct 1 as [x0 | x0 | x0 x1 x2 | x0 x1 x2 x3].
    + instance_of data_of_Rule_left_unit (binding_of [] [] [x0]).
    + instance_of data_of_Rule_right_unit (binding_of [] [] [x0]).
    + instance_of data_of_Rule_associative (binding_of [] [] [x0; x1; x2]).
    + instance_of data_of_Rule_swap (binding_of [x0; x2] [x1; x3] []).
  - destruct 1 as [x0 x1].
    + instance_of data_of_Case_0 (binding_of [] [] [x0; x1]).
Qed.

(* no rule changes how many times an effect contains L *)
Definition core_invariant : query for_call := Answer (By_Stack {| has_wrong := false; has_skip :=
  false; has_endless := false |} [Answer []; When (Equal (unknown_label The_Call) (unknown_label
  (The_Value 0))) (Answer [Letter Right]) (Answer []); Answer [Argument 0; Argument 1]]).

Lemma core_safe : safe effects any_language Core.
Proof. apply (invariant_suffices described core_invariant). now vm_compute. Qed.

Lemma lift_safe : safe effects any_language Lift.
Proof. apply (invariant_suffices described core_invariant). now vm_compute. Qed.

(* no rule changes the order in which an effect has L and the other labels of its name *)
Definition erasure_invariant : query for_call := Answer (By_Stack {| has_wrong := true; has_skip :=
  false; has_endless := false |} [Answer []; When (Equal (its_name The_Call) (its_name (The_Value
  0))) (When (Equal (its_arguments The_Call) (its_arguments (The_Value 0))) (Answer [Letter Right])
  (Answer [Letter Wrong])) (Answer []); Answer [Argument 0; Argument 1]]).

Lemma erasure_safe : safe effects any_language Erasure.
Proof. apply (invariant_suffices described erasure_invariant). now vm_compute. Qed.

Lemma lift_erasure_safe : safe effects any_language LiftErasure.
Proof. apply (invariant_suffices described erasure_invariant). now vm_compute. Qed.
End Evidence.

Include Scope.

Definition concat_cases (_ : eff -> eff -> option eff) := concat.
Lemma concat_equation a b : concat a b = concat_cases concat a b.
Proof. reflexivity. Qed.

(* Evidence is written as trees over numbered operators: a constructor with its labels filled in. *)
Inductive tree := Var (i : nat) | App (o : nat) (ts : list tree).
Definition equation := (tree * tree)%type.

Lemma tree_induction (P : tree -> Prop) :
  (forall i, P (Var i)) -> (forall o ts, Forall P ts -> P (App o ts)) -> forall t, P t.
Proof.
  intros HV HA. fix IH 1. intros [i|o ts]; [apply HV|apply HA].
  induction ts; constructor; [apply IH|assumption].
Qed.

Fixpoint interpret {A} (f : nat -> list A -> A) (env : nat -> A) (t : tree) : A :=
  match t with Var i => env i | App o ts => f o (map (interpret f env) ts) end.
Notation fill := (interpret App).
Definition among (ts : list tree) (i : nat) := nth i ts (Var i).
Definition generic (o n : nat) := App o (map Var (seq 0 n)).
Fixpoint variables (t : tree) : list nat :=
  match t with Var i => [i] | App _ ts => flat_map variables ts end.
Definition width (t : tree) := list_max (map S (variables t)).

Lemma interpret_fill {A} (f : nat -> list A -> A) env s t :
  interpret f env (fill s t) = interpret f (fun i => interpret f env (s i)) t.
Proof.
  induction t using tree_induction; cbn; [reflexivity|].
  rewrite map_map. f_equal. now apply map_ext_Forall.
Qed.

Lemma interpret_ext {A} (f : nat -> list A -> A) env env' t :
  (forall i, In i (variables t) -> env i = env' i) -> interpret f env t = interpret f env' t.
Proof.
  induction t as [|o ts IH] using tree_induction; cbn; intros H; [auto|].
  f_equal. apply map_ext_in. rewrite Forall_forall in IH. intros t Ht.
  apply IH; auto. intros. apply H, in_flat_map. eauto.
Qed.

Lemma below_width t i : In i (variables t) -> i < width t.
Proof.
  intros H. pose proof (proj1 (list_max_le (map S (variables t)) _) (le_n _)) as M.
  rewrite Forall_forall in M. apply M, in_map, H.
Qed.

Lemma map_nth_seq {A} (d : A) xs : forall before after,
  map (fun i => nth i (before ++ xs ++ after) d) (seq (length before) (length xs)) = xs.
Proof.
  induction xs as [|x xs IH]; intros; cbn; [reflexivity|]. f_equal; [apply nth_middle|].
  specialize (IH (before ++ [x]) after).
  now rewrite <- app_assoc, app_length, Nat.add_1_r in IH.
Qed.

Lemma nth_map_seq {A} (f : nat -> A) n i d : i < n -> nth i (map f (seq 0 n)) d = f i.
Proof.
  intros. rewrite (nth_indep _ d (f 0)) by now rewrite map_length, seq_length.
  now rewrite map_nth, seq_nth.
Qed.

(* Tests are computed. These stop as soon as the answer is known. *)
Notation "a &&& b" := (if a then b else false) (at level 40, left associativity).
Notation "a ||| b" := (if a then true else b) (at level 50, left associativity).
Ltac split_tests := repeat match goal with
  | H : (?a &&& ?b) = true |- _ => apply (andb_prop a b) in H; let H' := fresh H in destruct H as [H H']
  end.
Ltac either H := match type of H with (?a ||| ?b) = true => apply (orb_prop a b) in H; destruct H as [H|H] end.

Definition any {A} (f : A -> bool) := fix go xs := match xs with [] => false | x :: xs => f x ||| go xs end.
Definition pairwise {A B} (f : A -> B -> bool) := fix go xs ys :=
  match xs, ys with [], [] => true | x :: xs, y :: ys => f x y &&& go xs ys | _, _ => false end.

Lemma any_ok {A} (f : A -> bool) xs : any f xs = true -> exists x, In x xs /\ f x = true.
Proof. intros H. now apply existsb_exists. Qed.

Lemma every {A} {f : A -> bool} {xs x} : forallb f xs = true -> In x xs -> f x = true.
Proof. rewrite forallb_forall. auto. Qed.

Lemma pairwise_ok {A B} (f : A -> B -> bool) (R : A -> B -> Prop) xs :
  Forall (fun x => forall y, f x y = true -> R x y) xs ->
  forall ys, pairwise f xs ys = true -> Forall2 R xs ys.
Proof. induction 1; intros [|y ys] E; try discriminate; cbn in E; split_tests; constructor; auto. Qed.

Lemma pairwise_eq {A} (f : A -> A -> bool) xs ys :
  Forall (fun x => forall y, f x y = true -> x = y) xs -> pairwise f xs ys = true -> xs = ys.
Proof. intros H E. apply (pairwise_ok f eq xs H) in E. clear H. induction E; congruence. Qed.

Lemma Forall2_maps {A B C} (R : B -> C -> Prop) (f : A -> B) (g : A -> C) xs :
  Forall (fun x => R (f x) (g x)) xs -> Forall2 R (map f xs) (map g xs).
Proof. induction 1; constructor; auto. Qed.

Fixpoint same (a b : tree) : bool :=
  match a, b with
  | Var i, Var j => i =? j
  | App o xs, App p ys => (o =? p) &&& pairwise same xs ys
  | _, _ => false
  end.

Lemma same_ok a : forall b, same a b = true -> a = b.
Proof.
  induction a using tree_induction; intros [] E; try discriminate; cbn in E; split_tests;
    apply Nat.eqb_eq in E; f_equal; eauto using pairwise_eq.
Qed.

Definition same_equation (p q : equation) := same (fst p) (fst q) &&& same (snd p) (snd q).
Definition listed (p : equation) := any (same_equation p).

Lemma listed_ok p ps : listed p ps = true -> In p ps.
Proof.
  intros H. apply any_ok in H as (q & I & H). unfold same_equation in H. split_tests.
  destruct p, q. apply same_ok in H, H0. cbn in *. now subst.
Qed.

(* The values that would turn a pattern into a tree. Whoever uses them checks that they do. *)
Fixpoint bindings (p t : tree) : list (nat * tree) :=
  match p, t with
  | Var i, _ => [(i, t)]
  | App o ps, App o' ts =>
      if o =? o' then (fix go ps ts :=
        match ps, ts with p :: ps, t :: ts => bindings p t ++ go ps ts | _, _ => [] end) ps ts
      else []
  | _, _ => []
  end.
Fixpoint may_match (p t : tree) : bool :=
  match p, t with
  | Var _, _ => true
  | App o ps, App o' ts => (o =? o') &&& pairwise may_match ps ts
  | _, _ => false
  end.
Definition matcher (bound : list (nat * tree)) (i : nat) : tree :=
  match find (fun b => fst b =? i) bound with Some b => snd b | None => Var i end.
Definition fill_both s (p : equation) : equation := (fill s (fst p), fill s (snd p)).
Definition matching (p q : equation) := matcher (bindings (fst p) (fst q) ++ bindings (snd p) (snd q)).

Fixpoint tuples {A} (xs : list A) (n : nat) : list (list A) :=
  match n with 0 => [[]] | S n => flat_map (fun rest => map (fun x => x :: rest) xs) (tuples xs n) end.

Lemma in_tuples {A B} (f : B -> A) xs ys : Forall (fun y => In (f y) xs) ys -> In (map f ys) (tuples xs (length ys)).
Proof.
  induction 1; cbn; [auto|]. apply in_flat_map. eexists; split; [eassumption|].
  apply in_map_iff. eauto.
Qed.

(* Qed does the computation. *)
Ltac by_computation := vm_cast_no_check (eq_refl true).

Definition labels : list label := [Exc; Choice; Writer_Int; Writer_Bool; ι1].
Definition number (L : label) : nat := match L with | Exc => 0 | Choice => 1 | Writer_Int => 2
  | Writer_Bool => 3 | ι1 => 4 end.
Definition exempt (L M : label) : bool := number L =? number M.
Definition unrelated (L M : label) : Prop := L <> M.

(* There are finitely many labels. *)
Definition same_label (L M : label) := number L =? number M.

Lemma numbered L : nth_error labels (number L) = Some L.
Proof. now destruct L. Qed.

Lemma all_labels L : In L labels.
Proof. exact (nth_error_In _ _ (numbered L)). Qed.

Lemma each_label f : forallb f labels = true -> forall L, f L = true.
Proof. intros H L. exact (every H (all_labels L)). Qed.

Ltac at_label L H := apply (fun H => each_label _ H L) in H; cbv beta zeta in H.

Lemma same_label_spec L M : reflect (L = M) (same_label L M).
Proof.
  unfold same_label. destruct (Nat.eqb_spec (number L) (number M)) as [E|]; constructor; [|congruence].
  pose proof (numbered L) as H. rewrite E, numbered in H. congruence.
Qed.

Lemma exempt_spec L M : exempt L M = false <-> unrelated L M.
Proof.
  unfold exempt, unrelated. first [exact (iff_refl _)|fold (same_label L M); now destruct (same_label_spec L M)].
Qed.

Lemma exempt_itself L : exempt L L = true.
Proof. now destruct L. Qed.

Definition arities : list nat := [0; 0; 0; 0; 0; 0; 2; 0; 0].
Definition build (o : nat) (xs : list eff) : eff := let x i := nth i xs empty in
  nth o [Empty; Single Exc; Single Choice; Single Writer_Int; Single Writer_Bool; Single ι1;
  Concat (x 0) (x 1); ρ1; ρ2] empty.
Definition root (e : eff) : nat := match e with | Empty => 0 | Single Exc => 1 | Single Choice => 2
  | Single Writer_Int => 3 | Single Writer_Bool => 4 | Single ι1 => 5 | Concat _ _ => 6 | ρ1 => 7
  | ρ2 => 8 end.
Fixpoint fold {A} (f : nat -> list eff -> list A -> A) (e : eff) : A := match e with
  | Empty => f (root e) [] [] | Single _ => f (root e) [] []
  | Concat x0 x1 => f (root e) [x0; x1] [fold f x0; fold f x1] | ρ1 => f (root e) [] []
  | ρ2 => f (root e) [] [] end.
Ltac each_value := repeat match reverse goal with x : ?T |- _ => lazymatch T with label => destruct x end end.
Ltac by_congruence := first [apply equiv_refl|apply inside_Concat; assumption].
Definition instances_1 : list equation := [(App 6 [App 0 []; Var 0], Var 0)].
Definition instances_2 : list equation := [(App 6 [Var 0; App 0 []], Var 0)].
Definition instances_3 : list equation := [(App 6 [App 6 [Var 0; Var 1]; Var 2], App 6 [Var 0; App 6 [Var 1; Var 2]])].
Definition instances_4 : list equation := [(App 6 [App 1 []; App 2 []], App 6 [App 2 []; App 1 []]);
  (App 6 [App 1 []; App 3 []], App 6 [App 3 []; App 1 []]);
  (App 6 [App 1 []; App 4 []], App 6 [App 4 []; App 1 []]);
  (App 6 [App 2 []; App 1 []], App 6 [App 1 []; App 2 []]);
  (App 6 [App 2 []; App 3 []], App 6 [App 3 []; App 2 []]);
  (App 6 [App 2 []; App 4 []], App 6 [App 4 []; App 2 []]);
  (App 6 [App 3 []; App 1 []], App 6 [App 1 []; App 3 []]);
  (App 6 [App 3 []; App 2 []], App 6 [App 2 []; App 3 []]);
  (App 6 [App 4 []; App 1 []], App 6 [App 1 []; App 4 []]);
  (App 6 [App 4 []; App 2 []], App 6 [App 2 []; App 4 []])].
Definition instances : list equation := flat_map (fun ps => ps) [instances_1; instances_2; instances_3; instances_4].

(* The algebra with one sort: each effect is an operator applied to effects. *)
Definition valid (o : nat) (xs : list eff) := nth_error arities o = Some (length xs).
Definition operators := combine (seq 0 (length arities)) arities.
Definition has_arity (o n : nat) := match nth_error arities o with Some m => m =? n | None => false end.
Notation eval := (interpret build).
Definition at_ (xs : list eff) (i : nat) := nth i xs empty.
Definition children := fold (fun _ xs _ => xs).
Definition quote := fold (fun o _ ts => App o ts).
Definition holds env (p : equation) := equiv (eval env (fst p)) (eval env (snd p)).

Fixpoint for_lists (n : nat) (Q : list eff -> Prop) : Prop :=
  match n with 0 => Q [] | S n => forall x, for_lists n (fun xs => Q (x :: xs)) end.
Fixpoint for_operators (Q : nat -> list eff -> Prop) (ps : list (nat * nat)) : Prop :=
  match ps with [] => True | (o, n) :: ps => for_lists n (Q o) /\ for_operators Q ps end.

Lemma valid_operator o xs : valid o xs -> In (o, length xs) operators.
Proof.
  unfold valid, operators. change o with (0 + o) at 2. generalize 0, arities.
  induction o; intros k [|n ns] H; try discriminate; cbn in *.
  - left. f_equal; [lia|congruence].
  - right. rewrite Nat.add_succ_r. now apply (IHo (S k)).
Qed.

Lemma each_operator Q : for_operators Q operators -> forall o xs, valid o xs -> Q o xs.
Proof.
  intros H o xs V. apply valid_operator in V. induction operators as [|[] ps IH]; [easy|].
  destruct H as [H H'], V as [[= -> ->]|V]; [|auto]. clear - H. revert H. generalize (Q o).
  induction xs; cbn; intros P H; [exact H|]. apply (IHxs _ (H _)).
Qed.

Lemma has_arity_valid {A} o (f : A -> eff) ts : has_arity o (length ts) = true -> valid o (map f ts).
Proof.
  unfold has_arity, valid. rewrite map_length. destruct (nth_error arities o); [|easy].
  intros H. apply Nat.eqb_eq in H. congruence.
Qed.

Lemma fold_build {A} (f : nat -> list eff -> list A -> A) :
  forall o xs, valid o xs -> fold f (build o xs) = f o xs (map (fold f) xs).
Proof. apply each_operator. repeat split. Qed.

Lemma root_build : forall o xs, valid o xs -> root (build o xs) = o.
Proof. refine (each_operator _ _). repeat split. Qed.

Definition for_each_operator (f : nat -> nat -> bool) := forallb (fun p => f (fst p) (snd p)) operators.

Lemma for_each_operator_ok f o xs : valid o xs -> for_each_operator f = true -> f o (length xs) = true.
Proof. intros V H. exact (every H (valid_operator _ _ V)). Qed.

Ltac at_operator V H := apply (for_each_operator_ok _ _ _ V) in H; cbv beta zeta in H.

Lemma effect_induction (P : eff -> Prop) :
  (forall o xs, valid o xs -> Forall P xs -> P (build o xs)) -> forall e, P e.
Proof.
  intros H. induction e; each_value;
    match goal with |- P ?e => refine (H (root e) (children e) eq_refl _) end;
    repeat (apply Forall_cons; [assumption|]); apply Forall_nil.
Qed.

Lemma equiv_build : forall o xs, valid o xs ->
  forall ys, Forall2 equiv xs ys -> equiv (build o xs) (build o ys).
Proof.
  refine (each_operator _ _). repeat split; cbn [for_lists]; intros;
    repeat match goal with H : Forall2 _ _ _ |- _ => inversion_clear H end; cbn; by_congruence.
Qed.

Lemma build_view e : exists o xs, valid o xs /\ e = build o xs.
Proof. induction e using effect_induction. eauto. Qed.

Lemma eval_quote env e : eval env (quote e) = e.
Proof.
  induction e using effect_induction. unfold quote. rewrite fold_build by assumption.
  cbn [interpret]. f_equal. rewrite map_map. rewrite <- (map_id xs) at 2. now apply map_ext_Forall.
Qed.

Lemma eval_generic o xs after : eval (at_ (xs ++ after)) (generic o (length xs)) = build o xs.
Proof. cbn [generic interpret]. rewrite map_map. f_equal. apply (map_nth_seq empty xs []). Qed.

Global Instance equiv_equivalence : Equivalence equiv.
Proof. split; red; [apply equiv_refl|apply equiv_sym|apply equiv_trans]. Qed.

Fixpoint well_formed (t : tree) : bool :=
  match t with Var _ => true | App o ts => has_arity o (length ts) &&& forallb well_formed ts end.

Lemma formed_induction (P : tree -> Prop) : (forall i, P (Var i)) ->
  (forall o ts, has_arity o (length ts) = true -> Forall P ts -> P (App o ts)) ->
  forall t, well_formed t = true -> P t.
Proof.
  intros HV HA. induction t as [|o ts IH] using tree_induction; cbn [well_formed]; intros W; [auto|].
  split_tests. apply HA; auto. rewrite Forall_forall in *. intros t I. apply IH, (every W0); auto.
Qed.

Lemma eval_equiv env env' : (forall i, equiv (env i) (env' i)) ->
  forall t, well_formed t = true -> equiv (eval env t) (eval env' t).
Proof.
  intros H. apply formed_induction; [exact H|]. intros.
  apply equiv_build; [now apply has_arity_valid|now apply Forall2_maps].
Qed.

Inductive derives : eff -> eff -> Prop :=
| derives_refl a : derives a a
| derives_sym a b : derives a b -> derives b a
| derives_trans a b c : derives a b -> derives b c -> derives a c
| derives_inside o xs x y ys : valid o (xs ++ x :: ys) -> derives x y ->
    derives (build o (xs ++ x :: ys)) (build o (xs ++ y :: ys))
| derives_instance p env : In p instances -> derives (eval env (fst p)) (eval env (snd p)).

Lemma valid_other o xs x y ys : valid o (xs ++ x :: ys) -> valid o (xs ++ y :: ys).
Proof. unfold valid. now rewrite !app_length. Qed.

Lemma derives_build o xs ys : valid o xs -> Forall2 derives xs ys -> derives (build o xs) (build o ys).
Proof.
  intros V H. revert V. change xs with ([] ++ xs). change ys with ([] ++ ys). generalize (@nil eff).
  induction H; intros zs V; [constructor|].
  eapply derives_trans; [apply derives_inside; eassumption|].
  specialize (IHForall2 (zs ++ [y])). rewrite <- !app_assoc in IHForall2. eapply IHForall2, valid_other, V.
Qed.

Definition instance (k : nat) : equation := nth k instances (Var 0, Var 0).

Definition span (p : equation) := max (width (fst p)) (width (snd p)).

Lemma all_lists n : forall Q : list eff -> Prop, (forall xs, Q xs) -> for_lists n Q.
Proof. induction n; cbn; auto. Qed.

Lemma at_instance k : let p := instance k in
  for_lists (span p) (fun xs => derives (eval (at_ xs) (fst p)) (eval (at_ xs) (snd p))).
Proof.
  apply all_lists. unfold instance. destruct (nth_in_or_default k instances (Var 0, Var 0)) as [H| ->];
    intros; [now apply derives_instance|apply derives_refl].
Qed.

Ltac is_instance k := let H := fresh in pose proof (at_instance k) as H; lazy in H; apply H.
Ltac unless_guarded := try match goal with H : _ <> _ |- _ => now elim H | H : _ = _ |- _ => discriminate H end.
Ltac each_row := match goal with H : In _ _ |- _ => repeat (destruct H as [H|H]; [inversion H; subst|]); [..|elim H] end.
Ltac meets_guard := first [reflexivity|discriminate|repeat first [left; reflexivity|right]].
Tactic Notation "by_rule" constr(rule) int_or_var(count) :=
  apply Forall_cons; [do count (apply Forall_cons; [intros ?; lazy; apply rule; meets_guard|]); apply Forall_nil|].
Ltac inside_constructor := intros; each_value;
  match goal with |- derives ?a ?b => refine (derives_build (root a) (children a) (children b) eq_refl _) end;
  repeat (apply Forall2_cons; [assumption|]); apply Forall2_nil.

Lemma instances_hold : Forall (fun p => forall env, holds env p) instances.
Proof. apply Forall_flat_map. by_rule left_unit 1. by_rule right_unit 1. by_rule associative 1. by_rule swap 10. apply Forall_nil. Qed.

Lemma equiv_derives : forall a b, equiv a b -> derives a b.
Proof.
  apply equiv_ind.
  - apply derives_refl.
  - eauto using derives_sym.
  - eauto using derives_trans.
  - inside_constructor.
  - intros x0; intros; unless_guarded. is_instance 0.
  - intros x0; intros; unless_guarded. is_instance 1.
  - intros x0; intros x1; intros x2; intros; unless_guarded. is_instance 2.
  - intros x0; intros x1; intros; unless_guarded; destruct x0; unless_guarded; destruct x1; unless_guarded.
    is_instance 3. is_instance 4. is_instance 5. is_instance 6. is_instance 7. is_instance 8.
    is_instance 9. is_instance 10. is_instance 11. is_instance 12.
Qed.

(* Two effects are equivalent just when the instances of the rules make them so. *)
Lemma Forall2_inside {A} (R : A -> A -> Prop) xs x y ys :
  (forall z, R z z) -> R x y -> Forall2 R (xs ++ x :: ys) (xs ++ y :: ys).
Proof. intros. apply Forall2_app; [|constructor; auto]; [induction xs|induction ys]; constructor; auto. Qed.

Lemma instance_holds p env : In p instances -> holds env p.
Proof. intros H. now apply (proj1 (Forall_forall _ _) instances_hold p H). Qed.

Lemma equiv_induction (P : eff -> eff -> Prop) :
  (forall a, P a a) -> (forall a b, P a b -> P b a) -> (forall a b c, P a b -> P b c -> P a c) ->
  (forall o xs x y ys, valid o (xs ++ x :: ys) -> equiv x y -> P x y ->
     P (build o (xs ++ x :: ys)) (build o (xs ++ y :: ys))) ->
  (forall p env, In p instances -> P (eval env (fst p)) (eval env (snd p))) ->
  forall a b, equiv a b -> P a b.
Proof.
  intros HR HS HT HC HI a b H. apply equiv_derives in H.
  enough (equiv a b /\ P a b) by tauto. induction H.
  - split; [reflexivity|auto].
  - split; [symmetry|apply HS]; tauto.
  - split; [transitivity b|apply (HT _ b)]; tauto.
  - split; [|apply HC; tauto]. apply equiv_build, Forall2_inside; [assumption|reflexivity|tauto].
  - split; [now apply instance_holds|auto].
Qed.

(* A step puts one side of an equation for the other, in either direction and at any depth. *)
Fixpoint near (known : equation -> bool) (a b : tree) : bool :=
  same a b ||| (known (a, b) ||| (known (b, a) |||
  match a, b with
  | App o xs, App p ys => (o =? p) &&& has_arity o (length xs) &&& pairwise (near known) xs ys
  | _, _ => false
  end)).

Lemma near_ok known env : (forall p, known p = true -> holds env p) ->
  forall a b, near known a b = true -> holds env (a, b).
Proof.
  intros K. unfold holds in *. cbn [fst snd].
  induction a as [|o xs IH] using tree_induction; intros b H; cbn [near] in H;
    (either H; [apply same_ok in H; now subst|]); (either H; [apply (K _ H)|]);
    (either H; [symmetry; apply (K _ H)|]); [easy|].
  destruct b as [|p ys]; [easy|]. split_tests. apply Nat.eqb_eq in H as <-.
  apply equiv_build; [now apply has_arity_valid|].
  apply (pairwise_ok _ _ _ IH) in H0. clear - H0. induction H0; constructor; auto.
Qed.

Lemma holds_fill env s p : holds (fun i => eval env (s i)) p -> holds env (fill_both s p).
Proof. unfold holds. cbn [fill_both fst snd]. now rewrite !interpret_fill. Qed.

(* Each step names an instance of a rule, or with None one of the assumptions. *)
Record derivation := Derivation { assumed : list equation; start : tree; steps : list (option nat * tree) }.

Definition justifies (given : list equation) (why : option nat) (q : equation) : bool :=
  match why with
  | Some k => listed q [fill_both (matching (instance k) q) (instance k)]
  | None => listed q given
  end.
Fixpoint replay given (a : tree) (rest : list (option nat * tree)) : bool :=
  match rest with [] => true | (why, b) :: rest => near (justifies given why) a b &&& replay given b rest end.
Definition finish (d : derivation) := fold_left (fun _ step => snd step) (steps d) (start d).
Definition is_derived (d : derivation) := replay (assumed d) (start d) (steps d).

Lemma derived_holds d env :
  is_derived d = true -> (forall p, In p (assumed d) -> holds env p) -> holds env (start d, finish d).
Proof.
  destruct d as [given a rest]. unfold is_derived, finish. cbn [assumed start steps]. intros H G. revert a H.
  induction rest as [|[why b] rest IH]; intros a H; [apply equiv_refl|]. cbn [replay] in H. split_tests.
  eapply equiv_trans; [|exact (IH _ H0)]. refine (near_ok _ env _ _ _ H).
  intros q J. destruct why as [k|]; apply listed_ok in J; [|auto]. destruct J as [<-|[]].
  apply holds_fill. unfold instance.
  destruct (nth_in_or_default k instances (Var 0, Var 0)) as [I| ->]; [now apply instance_holds|apply equiv_refl].
Qed.

(* An equation is known if it is given, or is an instance of a lemma whose assumptions are given. *)
Definition known (lemmas : list derivation) (given : list equation) (q : equation) : bool :=
  listed q given ||| any (fun d => may_match (start d) (fst q) &&& (
    let p := (start d, finish d) in let s := matching p q in
    listed q [fill_both s p] &&& forallb (fun h => listed (fill_both s h) given) (assumed d))) lemmas.

Fixpoint path lemmas given (a : tree) (through : list tree) (b : tree) : bool :=
  match through with
  | [] => near (known lemmas given) a b
  | next :: rest => near (known lemmas given) a next &&& path lemmas given next rest b
  end.

Lemma path_ok lemmas given env : forallb is_derived lemmas = true -> (forall p, In p given -> holds env p) ->
  forall through a b, path lemmas given a through b = true -> equiv (eval env a) (eval env b).
Proof.
  intros D G. assert (K : forall q, known lemmas given q = true -> holds env q).
  { unfold known. intros q H. either H; [auto using listed_ok|].
    apply any_ok in H as (d & I & H). destruct (may_match _ _); [|easy]. cbv zeta in H. split_tests.
    apply listed_ok in H. destruct H as [E|[]]. rewrite <- E.
    apply holds_fill, derived_holds; [exact (every D I)|]. intros h Ih.
    apply (every H0), listed_ok, G in Ih. unfold holds in *. cbn [fill_both fst snd] in Ih.
    now rewrite !interpret_fill in Ih. }
  induction through; cbn [path]; intros x y H; split_tests; [|etransitivity; [|eauto]];
    exact (near_ok _ _ K _ _ H).
Qed.

(* A derivation with other operators and instances for its own, as a renaming of labels gives. *)
Definition renamed (d : derivation) (ops ks : list nat) : derivation :=
  let rename := interpret (fun o => App (nth o ops 0)) Var in
  Derivation (map (fun p => (rename (fst p), rename (snd p))) (assumed d)) (rename (start d))
    (map (fun step => (option_map (fun k => nth k ks 0) (fst step), rename (snd step))) (steps d)).

(* Trees may also have calls of concat, and an undefined part. *)
Definition call := length arities.
Definition Call (a b : tree) := App call [a; b].
Definition Undefined := App (S call) [].

Fixpoint sequence {A} (xs : list (option A)) : option (list A) :=
  match xs with [] => Some [] | x :: xs => bind x (fun x => option_map (cons x) (sequence xs)) end.
Definition strictly {A} (f : nat -> list A -> A) o (xs : list (option A)) := option_map (f o) (sequence xs).
Definition attempt_with (join : eff -> eff -> option eff) (o : nat) (xs : list (option eff)) : option eff :=
  if has_arity o (length xs) then strictly build o xs
  else match xs with [x; y] => if o =? call then bind x (fun a => bind y (join a)) else None | _ => None end.
Notation attempt := (attempt_with concat).
Notation result env := (interpret attempt (fun i => Some (env i))).

Lemma result_call env a b :
  interpret attempt env (Call a b) = bind (interpret attempt env a) (fun a => bind (interpret attempt env b) (concat a)).
Proof. reflexivity. Qed.

Lemma sequence_some {A B} (f : B -> A) xs : sequence (map (fun x => Some (f x)) xs) = Some (map f xs).
Proof. induction xs; cbn; [|rewrite IHxs]; reflexivity. Qed.

Lemma attempt_formed env t : well_formed t = true -> interpret attempt env t = interpret (strictly build) env t.
Proof.
  revert t. apply formed_induction; [reflexivity|]. intros o ts V IH. cbn [interpret].
  unfold attempt_with at 1. rewrite map_length, V. f_equal. now apply map_ext_Forall.
Qed.

Lemma result_formed env t : well_formed t = true -> result env t = Some (eval env t).
Proof.
  intros W. rewrite attempt_formed by assumption. clear W.
  induction t as [|o ts IH] using tree_induction; [reflexivity|]. cbn [interpret].
  rewrite (map_ext_Forall _ _ IH). unfold strictly. now rewrite sequence_some.
Qed.

Lemma quote_formed e : well_formed (quote e) = true.
Proof.
  induction e as [o xs V IH] using effect_induction. unfold quote. rewrite fold_build by assumption.
  cbn [well_formed]. unfold has_arity. rewrite V, map_length, Nat.eqb_refl.
  apply forallb_forall. intros t I. apply in_map_iff in I as (x & <- & I). now apply (proj1 (Forall_forall _ _) IH).
Qed.

Lemma result_quote env e : result env (quote e) = Some e.
Proof. now rewrite result_formed, eval_quote by apply quote_formed. Qed.

Lemma result_generic o xs after : valid o xs -> result (at_ (xs ++ after)) (generic o (length xs)) = Some (build o xs).
Proof.
  intros V. rewrite result_formed, eval_generic; [reflexivity|]. cbn [generic well_formed]. unfold has_arity.
  rewrite V, map_length, seq_length, Nat.eqb_refl. induction (seq 0 (length xs)); auto.
Qed.

Lemma attempt_strict o xs : In None xs -> attempt o xs = None.
Proof.
  intros H. unfold attempt_with. destruct (has_arity o (length xs)).
  - unfold strictly. replace (sequence xs) with (@None (list eff)); [reflexivity|].
    induction xs as [|[] xs IH]; cbn; try easy. destruct H as [|H]; [easy|]. now rewrite <- IH.
  - destruct xs as [|x [|y []]]; try reflexivity. destruct (o =? call); [|reflexivity].
    destruct H as [->|[->|[]]]; [|destruct x]; reflexivity.
Qed.

Lemma result_strict env i t : In i (variables t) -> env i = None -> interpret attempt env t = None.
Proof.
  intros I E. induction t as [|o ts IH] using tree_induction; [now destruct I as [<-|[]]|].
  apply in_flat_map in I as (t & It & I). apply attempt_strict, in_map_iff.
  rewrite Forall_forall in IH. eauto.
Qed.

(* If each variable of a tree has a value, they can be taken as effects. *)
Definition or_empty (x : option eff) := match x with Some e => e | None => empty end.

Lemma result_defined env t : (forall i, In i (variables t) -> env i <> None) ->
  interpret attempt env t = result (fun i => or_empty (env i)) t.
Proof. intros H. apply interpret_ext. intros i I. apply H in I. now destruct (env i). Qed.

Lemma some_undefined (env : nat -> option eff) is :
  (exists i, In i is /\ env i = None) \/ (forall i, In i is -> env i <> None).
Proof.
  induction is as [|i is [(j & I & E)|H]]; [now right|left; exists j; cbn; auto|].
  destruct (env i) eqn:E; [right; intros j [<-|I]; [congruence|auto]|left; exists i; cbn; auto].
Qed.

(* A case of concat is an equation whose left side is a call. It is true of any effects. *)
Definition true_case (p : equation) := forall env, result env (fst p) = result env (snd p).

Definition member (i : nat) := any (Nat.eqb i).
Lemma member_ok i is : member i is = true -> In i is.
Proof. intros H. apply any_ok in H as (j & I & E). apply Nat.eqb_eq in E. now subst. Qed.

(* A case must not drop a call, which may be undefined. *)
Definition applies (t : tree) (p : equation) : bool :=
  may_match (fst p) t &&& (let s := matcher (bindings (fst p) t) in
  same (fill s (fst p)) t &&& forallb (fun i => member i (variables (fst p))) (variables (snd p)) &&&
  (same (snd p) Undefined ||| forallb (fun i => member i (variables (snd p)) ||| well_formed (s i)) (variables (fst p)))).

Lemma applies_ok env t p : true_case p -> applies t p = true ->
  result env (fill (matcher (bindings (fst p) t)) (snd p)) = result env t.
Proof.
  unfold applies. destruct (may_match _ _); [|easy]. generalize (matcher (bindings (fst p) t)). intros s T H. cbv zeta in H. split_tests.
  apply same_ok in H as <-. rewrite !interpret_fill.
  destruct (some_undefined (fun i => result env (s i)) (variables (fst p))) as [(i & I & E)|D].
  - rewrite (result_strict _ i (fst p)) by assumption. either H0; [now apply same_ok in H0 as ->|].
    apply (every H0) in I. either I; [now apply (result_strict _ i); [apply member_ok|]|].
    now rewrite result_formed in E.
  - rewrite (result_defined _ (fst p)), (result_defined _ (snd p)); [symmetry; apply T| |exact D].
    intros i I. apply D, member_ok, (every H1 I).
Qed.

Fixpoint reduce_within (cases : list equation) (fuel : nat) : tree -> tree :=
  fix inner t := match t with
  | Var _ => t
  | App o ts =>
      let ts := map inner ts in let t := App o ts in
      if any (same Undefined) ts then Undefined else
      match fuel, (if o =? call then find (applies t) cases else None) with
      | S fuel, Some p => reduce_within cases fuel (fill (matcher (bindings (fst p) t)) (snd p))
      | _, _ => t
      end
  end.

Lemma reduce_within_ok cases env : Forall true_case cases ->
  forall fuel t, result env (reduce_within cases fuel t) = result env t.
Proof.
  intros T. rewrite Forall_forall in T.
  induction fuel as [fuel IHfuel] using lt_wf_ind. induction t as [|o ts IH] using tree_induction; [now destruct fuel|].
  assert (E : result env (App o (map (reduce_within cases fuel) ts)) = result env (App o ts)).
  { cbn [interpret]. f_equal. rewrite map_map. now apply map_ext_Forall. }
  rewrite <- E. clear E IH. destruct fuel as [|fuel];
    match goal with |- context [App o (map ?f ts)] => cbn [reduce_within]; fold (reduce_within cases); change (map _ ts) with (map f ts); generalize (map f ts) end;
    intros us; (destruct (any (same Undefined) us) eqn:U;
    [apply any_ok in U as (u & I & U); apply same_ok in U as <-; symmetry; apply attempt_strict, in_map_iff; now exists Undefined|]);
    [reflexivity|].
  destruct (o =? call); [|reflexivity]. destruct (find _ cases) as [p|] eqn:F; [|reflexivity].
  apply find_some in F as [I F]. rewrite IHfuel by lia. auto using applies_ok.
Qed.

(* The cases of concat give each equation, whatever the inner calls give. *)
Fixpoint are_steps join env (ps : list equation) : Prop :=
  match ps with
  | [] => True
  | (App o [a; b], r) :: ps => (o =? call) &&& well_formed a &&& well_formed b = true /\
      concat_cases join (eval env a) (eval env b) = interpret (attempt_with join) (fun i => Some (env i)) r /\ are_steps join env ps
  | _ => False
  end.

Lemma steps_are_true groups :
  Forall (fun ps => forall join env, are_steps join env ps) groups -> Forall true_case (flat_map (fun ps => ps) groups).
Proof.
  intros H. apply Forall_flat_map. revert H. apply Forall_impl. intros ps H. apply Forall_forall. intros p I env.
  specialize (H concat env). induction ps as [|[[|o [|a [|b []]]] r] ps IH]; try contradiction.
  destruct H as (W & E & H), I as [<-|I]; [|auto]. split_tests. apply Nat.eqb_eq in W as ->. cbn [fst snd]. fold (Call a b).
  rewrite result_call, (result_formed _ a), (result_formed _ b), <- E by assumption. apply concat_equation.
Qed.

Ltac by_cases := apply Forall_cons; [intros ? ?; lazy; repeat split;
  repeat (match goal with |- context [match ?x with _ => _ end] =>
    lazymatch x with context [match _ with _ => _ end] => fail | _ => destruct x end end; try reflexivity)|].

Definition cases_1 : list equation := [(Call (Var 0) (Var 1), App 6 [Var 0; Var 1])].
Definition cases : list equation := flat_map (fun ps => ps) [cases_1].
Lemma cases_true : Forall true_case cases.
Proof. apply steps_are_true. do 1 by_cases. apply Forall_nil. Qed.
Definition later_lefts (L : label) : list eff := match L with | Exc => [] | Choice => []
  | Writer_Int => [] | Writer_Bool => [] | ι1 => [] end.
Definition context_of (L : label) : tree := match L with | Exc => App 6 [App 1 []; Var 0]
  | Choice => App 6 [App 2 []; Var 0] | Writer_Int => App 6 [App 3 []; Var 0]
  | Writer_Bool => App 6 [App 4 []; Var 0] | ι1 => App 6 [App 5 []; Var 0] end.

Definition reduce := reduce_within cases 500.

Lemma reduce_ok env t : result env (reduce t) = result env t.
Proof. apply reduce_within_ok, cases_true. Qed.

(* What follows holds of any algebra, so its proofs must not look at this one. *)
Opaque reduce empty single concat name labels number exempt context_of later_lefts.
Opaque arities operators build root fold instances.

Definition size := fold (fun _ _ sizes => S (list_sum sizes)).
Fixpoint parts (t : tree) : list tree := t :: match t with Var _ => [] | App _ ts => flat_map parts ts end.

Lemma parts_smaller env : forall t, well_formed t = true ->
  forall u, In u (tl (parts t)) -> size (eval env u) < size (eval env t).
Proof.
  refine (formed_induction _ _ _); [easy|]. intros o ts V IH u I.
  cbn [interpret]. unfold size at 2. rewrite fold_build by now apply has_arity_valid. fold size.
  clear V. cbn [parts tl] in I. induction IH as [|t ts H _ IH]; [easy|]. cbn [flat_map map list_sum fold_right] in *.
  apply in_app_or in I as [I|I]; [|apply IH in I; unfold list_sum in *; lia].
  assert (t = u \/ In u (tl (parts t))) as [<-|I'] by (destruct t; exact I); [|apply H in I']; lia.
Qed.

(* Changes the variables and the outermost calls. *)
Fixpoint outermost (f : tree -> tree) (t : tree) : tree :=
  match t with
  | App o ts => if has_arity o (length ts) then App o (map (outermost f) ts) else f t
  | Var _ => f t
  end.
Fixpoint calls (t : tree) : list tree :=
  match t with
  | App o ts => if has_arity o (length ts) then flat_map calls ts else [t]
  | Var _ => []
  end.

Lemma calls_defined env t u : In u (calls t) -> result env u = None -> result env t = None.
Proof.
  intros I E. induction t as [|o ts IH] using tree_induction; [easy|]. cbn [calls] in I.
  destruct (has_arity o (length ts)); [|now destruct I as [<-|[]]].
  apply in_flat_map in I as (t & It & I). apply attempt_strict, in_map_iff. rewrite Forall_forall in IH. eauto.
Qed.

(* How an induction goes on. A place is that of a value, and of a part of it. *)
Inductive certificate :=
| Split (value part : nat) (by_operator : list certificate)
| Leaf (is_backward : bool) (smaller : list (list nat)).
Record goal := Goal { sides : equation; has_twins : bool; how : certificate }.

Section Induction.
  (* Equivalence with the lemmas of a proof, or equality with none. *)
  Context (R : eff -> eff -> Prop).
  Context (related : tree -> tree -> bool).
  Context (R_equivalence : Equivalence R).
  Context (R_build : forall o xs, valid o xs -> forall ys, Forall2 R xs ys -> R (build o xs) (build o ys)).
  Context (related_ok : forall env a b, related a b = true -> R (eval env a) (eval env b)).

  Definition alike (x y : option eff) :=
    match x, y with Some a, Some b => R a b | None, None => True | _, _ => False end.

  Global Instance alike_equivalence : Equivalence alike.
  Proof. split; [intros []|intros [] []|intros [] [] []]; cbn; try easy. apply R_equivalence. Qed.

  Lemma alike_attempt o xs ys :
    has_arity o (length xs) = true -> Forall2 alike xs ys -> alike (attempt o xs) (attempt o ys).
  Proof.
    intros V H. assert (L : length ys = length xs) by (clear V; induction H; cbn; congruence).
    unfold attempt_with, strictly. rewrite L, V.
    assert (S : match sequence xs, sequence ys with
      | Some us, Some vs => length us = length xs /\ Forall2 R us vs | None, None => True | _, _ => False end).
    { clear V L. induction H as [|[] [] ? ? A]; cbn in *; try easy.
      destruct (sequence l), (sequence l'); cbn; try easy. intuition. }
    destruct (sequence xs) as [us|], (sequence ys); try contradiction; [|exact I]. apply R_build; [|tauto].
    rewrite <- (map_id us). apply has_arity_valid. now rewrite (proj1 S).
  Qed.

  Lemma alike_formed env env' : (forall i, alike (env i) (env' i)) ->
    forall t, well_formed t = true -> alike (interpret attempt env t) (interpret attempt env' t).
  Proof.
    intros H. apply formed_induction; [exact H|]. intros.
    apply alike_attempt; [now rewrite map_length|now apply Forall2_maps].
  Qed.

  Lemma outermost_ok env f : (forall u, alike (result env (f u)) (result env u)) ->
    forall t, alike (result env (outermost f t)) (result env t).
  Proof.
    intros H. induction t as [|o ts IH] using tree_induction; cbn [outermost]; [apply H|].
    destruct (has_arity o (length ts)) eqn:V; [|apply H]. cbn [interpret]. rewrite map_map.
    apply alike_attempt; [now rewrite map_length|now apply Forall2_maps].
  Qed.

  (* With the calls that are known to be defined as further unknowns, the two are related. *)
  Fixpoint position (t : tree) (ts : list tree) := match ts with [] => 0 | u :: ts => if same t u then 0 else S (position t ts) end.
  Definition freeze (defined : list tree) :=
    outermost (fun u => Var (match u with Var i => length defined + i | _ => position u defined end)).
  Definition thaw (defined : list tree) (i : nat) := nth i defined (Var (i - length defined)).
  Definition settles (defined : list tree) (a b : tree) : bool :=
    let a' := freeze defined a in let b' := freeze defined b in
    same a (fill (thaw defined) a') &&& same b (fill (thaw defined) b') &&&
    well_formed a' &&& well_formed b' &&& related a' b'.

  Lemma settles_ok env defined a b : (forall u, In u defined -> result env u <> None) ->
    settles defined a b = true -> alike (result env a) (result env b).
  Proof.
    unfold settles. generalize (freeze defined a), (freeze defined b). cbv zeta. intros a' b' D H. split_tests.
    apply same_ok in H as ->. apply same_ok in H3 as ->. rewrite !interpret_fill.
    assert (forall i, result env (thaw defined i) <> None).
    { intros i. unfold thaw. destruct (nth_in_or_default i defined (Var (i - length defined))) as [I| ->]; [auto|easy]. }
    rewrite (result_defined _ a'), (result_defined _ b'), !result_formed by auto. now apply related_ok.
  Qed.

  Definition is_undefined (t : tree) := any (same Undefined) (calls t).
  Definition closes (a b : tree) : bool :=
    (is_undefined a &&& is_undefined b) ||| (settles (calls a) a b &&& settles (calls b) b a).

  Lemma closes_ok env a b : closes a b = true -> alike (result env a) (result env b).
  Proof.
    assert (U : forall t, is_undefined t = true -> result env t = None).
    { intros t H. apply any_ok in H as (u & I & H). apply same_ok in H as <-. now apply (calls_defined _ _ _ I). }
    assert (S : forall a b, settles (calls a) a b = true -> result env a <> None -> alike (result env a) (result env b)).
    { intros x y H D. apply (settles_ok _ _ _ _ (fun u I E => D (calls_defined _ _ _ I E)) H). }
    unfold closes. intros H. either H; split_tests; [now rewrite !U|].
    pose proof (S _ _ H) as A. pose proof (S _ _ H0) as B.
    destruct (result env a); [now apply A|]. destruct (result env b); [now apply B|easy].
  Qed.

  (* Twins are effects for which an outer induction has shown congruence. *)
  Definition twins (x y : eff) :=
    R x y /\ forall z, alike (concat x z) (concat y z) /\ alike (concat z x) (concat z y).
  Definition identify (first second : tree) : tree -> tree :=
    let one u := if same u second then first else u in
    outermost (fun u => match u with App o [a; b] => if o =? call then Call (one a) (one b) else u | _ => one u end).

  Lemma identify_ok env first second t : well_formed first = true -> well_formed second = true ->
    twins (eval env first) (eval env second) -> alike (result env (identify first second t)) (result env t).
  Proof.
    intros W W' [T C]. apply outermost_ok. intros u.
    assert (One : alike (result env (if same u second then first else u)) (result env u)).
    { destruct (same u second) eqn:E; [|reflexivity]. apply same_ok in E as ->. now rewrite !result_formed. }
    destruct u as [|o [|a [|b []]]]; try exact One. clear One.
    destruct (Nat.eqb_spec o call) as [->|]; [|reflexivity]. fold (Call a b).
    transitivity (result env (Call a (if same b second then first else b))); rewrite !result_call.
    - destruct (same a second) eqn:E; [|reflexivity]. apply same_ok in E as ->.
      rewrite (result_formed _ first), (result_formed _ second) by assumption.
      destruct (result env (if same b second then _ else _)); [apply C|exact I].
    - destruct (same b second) eqn:E; [|reflexivity]. apply same_ok in E as ->.
      rewrite (result_formed _ first), (result_formed _ second) by assumption.
      destruct (result env a); [apply C|exact I].
  Qed.

  Context (g : goal).
  Definition extent := 2 + width (Call (fst (sides g)) (snd (sides g))).
  Definition total (value : nat -> eff) := list_sum (map (fun i => size (value i)) (seq 0 extent)).
  Definition met (value : nat -> eff) := (has_twins g = true -> twins (value 0) (value 1)) ->
    alike (result value (fst (sides g))) (result value (snd (sides g))).

  Definition side (values : nat -> tree) (t : tree) : tree :=
    let t := reduce (fill values t) in if has_twins g then identify (values 0) (values 1) t else t.
  Definition formed (values : nat -> tree) := forallb (fun i => well_formed (values i)) (seq 0 extent).
  Definition pick (values : nat -> tree) (places : list nat) (i : nat) :=
    match nth i places 0 with 0 => values i | S k => nth k (tl (parts (values i))) (values i) end.
  Definition is_smaller values places :=
    any (fun i => match nth i places 0 with 0 => false | S k => k <? length (tl (parts (values i))) end) (seq 0 extent) &&&
    formed (pick values places) &&& (negb (has_twins g) ||| ((nth 0 places 0 =? 0) &&& (nth 1 places 0 =? 0))).
  Definition rewritten (hypotheses : list equation) :=
    outermost (fun u => match find (fun p => same u (fst p)) hypotheses with Some p => snd p | None => u end).
  Definition split_at (v o arity i : nat) := if i =? v then generic o arity else Var (arity + i).

  Fixpoint follows (c : certificate) (values : nat -> tree) : bool :=
    match c with
    | Split value part cs =>
        match nth part (parts (values value)) Undefined with
        | Var v => pairwise (fun c p =>
            let next := map (fun i => fill (split_at v (fst p) (snd p)) (values i)) (seq 0 extent) in
            follows c (among next)) cs operators
        | _ => false
        end
    | Leaf is_backward smaller =>
        let (l, r) := if is_backward then (snd (sides g), fst (sides g)) else sides g in
        let hypotheses := map (fun places => (side (pick values places) l, side (pick values places) r)) smaller in
        formed values &&& forallb (is_smaller values) smaller &&&
        closes (rewritten hypotheses (side values l)) (side values r)
    end.

  Lemma in_range t i : t = fst (sides g) \/ t = snd (sides g) -> In i (variables t) -> In i (seq 0 extent).
  Proof.
    intros H I. apply in_seq. enough (i < width (Call (fst (sides g)) (snd (sides g)))) by (unfold extent; lia).
    apply below_width. cbn [Call variables flat_map]. rewrite !in_app_iff. destruct H as [<-|<-]; auto.
  Qed.

  Lemma met_ext value value' : (forall i, In i (seq 0 extent) -> value i = value' i) -> met value -> met value'.
  Proof.
    intros E M T. rewrite <- !E in T by (cbn; auto). apply M in T.
    rewrite !(interpret_ext _ (fun i => Some (value' i)) (fun i => Some (value i))); [exact T| |];
      intros i I; rewrite E; eauto using in_range.
  Qed.

  Lemma side_ok env values t : t = fst (sides g) \/ t = snd (sides g) -> formed values = true ->
    (has_twins g = true -> twins (eval env (values 0)) (eval env (values 1))) ->
    alike (result env (side values t)) (result (fun i => eval env (values i)) t).
  Proof.
    intros S F T. unfold side. cbv zeta. transitivity (result env (reduce (fill values t))).
    - destruct (has_twins g); [|reflexivity]. apply identify_ok; auto; apply (every F); cbn; auto.
    - rewrite reduce_ok, interpret_fill. erewrite interpret_ext; [reflexivity|].
      intros i I. apply result_formed, (every F). eauto using in_range.
  Qed.

  Lemma pick_smaller env values places : formed values = true -> is_smaller values places = true ->
    total (fun i => eval env (pick values places i)) < total (fun i => eval env (values i)).
  Proof.
    unfold is_smaller, formed, total. intros F H. split_tests. clear H0 H1.
    assert (Le : forall i, well_formed (values i) = true -> size (eval env (pick values places i)) <= size (eval env (values i))).
    { intros i W. unfold pick. destruct (nth i places 0) as [|k]; [lia|].
      destruct (nth_in_or_default k (tl (parts (values i))) (values i)) as [I| ->]; [|lia].
      apply Nat.lt_le_incl. now apply parts_smaller. }
    assert (Sum : forall is, forallb (fun i => well_formed (values i)) is = true ->
      list_sum (map (fun i => size (eval env (pick values places i))) is) <= list_sum (map (fun i => size (eval env (values i))) is)).
    { induction is; cbn [forallb map list_sum fold_right]; intros W; [lia|]. apply andb_prop in W as [W W'].
      apply Le in W. apply IHis in W'. unfold list_sum in *. lia. }
    induction (seq 0 extent) as [|i is IH]; [easy|]. cbn [forallb any map list_sum fold_right] in *.
    apply andb_prop in F as [W F]. unfold list_sum in *. either H; [|apply Le in W; specialize (IH F H); lia].
    apply Sum in F. enough (size (eval env (pick values places i)) < size (eval env (values i))) by lia.
    unfold pick. destruct (nth i places 0); [easy|]. apply Nat.ltb_lt in H. now apply parts_smaller, nth_In.
  Qed.

  Lemma leaf_ok env values is_backward smaller : follows (Leaf is_backward smaller) values = true ->
    (forall value, total value < total (fun i => eval env (values i)) -> met value) ->
    met (fun i => eval env (values i)).
  Proof.
    intros H IH T. cbn [follows] in H.
    destruct (if is_backward then _ else _) as [l r] eqn:E.
    assert (S : (l, r) = sides g \/ (r, l) = sides g) by (destruct is_backward, (sides g); injection E as <- <-; auto).
    assert (Sl : l = fst (sides g) \/ l = snd (sides g)) by (destruct S as [<-|<-]; auto).
    assert (Sr : r = fst (sides g) \/ r = snd (sides g)) by (destruct S as [<-|<-]; auto).
    assert (Flip : forall value, alike (result value l) (result value r) <->
      alike (result value (fst (sides g))) (result value (snd (sides g)))) by (destruct S as [<-|<-]; easy).
    split_tests. apply Flip. rewrite <- !side_ok by assumption. rewrite <- (closes_ok env _ _ H0).
    symmetry. apply outermost_ok. intros u. destruct (find _ _) as [p|] eqn:F; [|reflexivity].
    apply find_some in F as [I F]. apply same_ok in F as ->. apply in_map_iff in I as (places & <- & I).
    apply (every H1) in I. pose proof (IH _ (pick_smaller env _ _ H I)) as M. unfold is_smaller in I. split_tests.
    assert (T' : has_twins g = true -> twins (eval env (pick values places 0)) (eval env (pick values places 1))).
    { intros G. rewrite G in I0. cbn [negb] in I0. split_tests. apply Nat.eqb_eq in I0, I2. unfold pick. rewrite I0, I2. auto. }
    cbn [fst snd]. rewrite !side_ok by assumption. symmetry. apply Flip, M, T'.
  Qed.

  Lemma follows_ok : forall c env values, follows c values = true ->
    (forall value, total value < total (fun i => eval env (values i)) -> met value) ->
    met (fun i => eval env (values i)).
  Proof.
    fix IHc 1. intros [value part cs|is_backward smaller] env values H IH; [|eapply leaf_ok; eassumption].
    cbn [follows] in H. destruct (nth part _ _) as [v|]; [|easy].
    destruct (build_view (env v)) as (o & xs & V & E). apply valid_operator in V.
    set (env' i := if i <? length xs then at_ xs i else env (i - length xs)).
    set (next := among (map (fun i => fill (split_at v o (length xs)) (values i)) (seq 0 extent))).
    assert (Same : forall i, In i (seq 0 extent) -> eval env' (next i) = eval env (values i)).
    { intros i I. apply in_seq in I. unfold next, among. rewrite nth_map_seq, interpret_fill by lia.
      apply interpret_ext. intros j _. unfold split_at. destruct (Nat.eqb_spec j v) as [->|].
      - rewrite E, <- (eval_generic o xs []), app_nil_r. apply interpret_ext. intros k K.
        apply in_flat_map in K as (t & K & K'). apply in_map_iff in K as (m & <- & K). destruct K' as [<-|[]].
        apply in_seq in K. unfold env'. destruct (Nat.ltb_spec m (length xs)); [reflexivity|lia].
      - cbn [interpret]. unfold env'. destruct (Nat.ltb_spec (length xs + j) (length xs)); [lia|f_equal; lia]. }
    apply (met_ext _ _ Same). unfold total in IH at 2.
    rewrite <- (map_ext_in (fun i => size (eval env' (next i)))) in IH by (intros; now rewrite Same).
    revert H V. generalize operators. induction cs as [|c cs IHcs]; intros [|p ps] H V; try easy.
    cbn [pairwise] in H. split_tests. destruct V as [->|V]; [exact (IHc c env' next H IH)|exact (IHcs ps H0 V)].
  Qed.

  Definition is_met := follows (how g) Var.

  Lemma met_ok value : is_met = true -> met value.
  Proof.
    intros H. induction value as [value IH] using (induction_ltof1 _ total). exact (follows_ok _ value Var H IH).
  Qed.
End Induction.

Definition by_lemmas lemmas (a b : tree) := path lemmas [] a [] b.

Lemma by_lemmas_ok lemmas : forallb is_derived lemmas = true ->
  forall env a b, by_lemmas lemmas a b = true -> equiv (eval env a) (eval env b).
Proof. intros D env a b. now apply path_ok. Qed.

Global Instance agree_equivalence : Equivalence agree := alike_equivalence equiv equiv_equivalence.

(* What a proof has to offer: lemmas, goals up to equivalence, and goals that hold exactly. *)
Record toolkit := Toolkit { lemmas : list derivation; goals : list goal; exact_goals : list goal }.
Definition is_sound (k : toolkit) :=
  forallb is_derived (lemmas k) &&& forallb (is_met (by_lemmas (lemmas k))) (goals k) &&& forallb (is_met same) (exact_goals k).
Definition has_goal (gs : list goal) (with_twins : bool) (l r : tree) :=
  any (fun g => listed (l, r) [sides g] &&& eqb (has_twins g) with_twins) gs.

Lemma sound_lemmas k : is_sound k = true -> forallb is_derived (lemmas k) = true.
Proof. unfold is_sound. intros. now split_tests. Qed.

Lemma goal_ok k with_twins l r env : is_sound k = true -> has_goal (goals k) with_twins l r = true ->
  (with_twins = true -> twins equiv (env 0) (env 1)) -> agree (result env l) (result env r).
Proof.
  unfold is_sound. intros S H T. apply any_ok in H as (g & I & H). split_tests.
  apply listed_ok in H as [E|[]]. apply eqb_prop in H0 as <-.
  pose proof (met_ok equiv _ _ equiv_build (by_lemmas_ok _ S) g env (every S1 I) T) as M. now rewrite E in M.
Qed.

Lemma exact_goal_ok k l r env : is_sound k = true -> has_goal (exact_goals k) false l r = true ->
  result env l = result env r.
Proof.
  unfold is_sound. intros S H. apply any_ok in H as (g & I & H). split_tests.
  apply listed_ok in H as [E|[]]. apply eqb_prop in H0.
  assert (M : met eq g env).
  { apply (met_ok eq same); [exact _| |intros ? ? ? X; now apply same_ok in X as ->|exact (every S0 I)].
    intros o xs _ ys F. f_equal. induction F; congruence. }
  unfold met in M. rewrite E, H0 in M. cbn [fst snd] in M. specialize (M ltac:(easy)).
  destruct (result env l), (result env r); cbn in M; congruence || easy.
Qed.

(* A finite model gives each effect a value. Equivalent effects have the same one. *)
Inductive table (A : Type) := Entry (a : A) | Rows (rows : list (table A)).
Arguments Entry {A}. Arguments Rows {A}.
Fixpoint lookup {A} (default : A) (t : table A) (keys : list nat) {struct keys} : A :=
  match t, keys with
  | Entry a, _ => a
  | Rows rows, k :: keys => lookup default (nth k rows (Entry default)) keys
  | _, [] => default
  end.

(* The keys of the tables are an operator, and then the values of its arguments. *)
Record model := Model { last_element : nat; tables : table nat }.
Definition elements (m : model) := seq 0 (S (last_element m)).
Definition operate (m : model) o vs := min (lookup 0 (tables m) (o :: vs)) (last_element m).
Definition value (m : model) := fold (fun o _ vs => operate m o vs).
Definition state (m : model) (vs : list nat) := interpret (operate m) (fun i => nth i vs 0).
Definition for_states (m : model) n f := forallb f (tuples (elements m) n).
Definition is_model (m : model) := forallb (fun p => well_formed (fst p) &&& well_formed (snd p) &&&
  for_states m (span p) (fun vs => state m vs (fst p) =? state m vs (snd p))) instances.

Lemma value_build m o xs : valid o xs -> value m (build o xs) = operate m o (map (value m) xs).
Proof. intros. unfold value. now rewrite fold_build. Qed.

Lemma value_element m e : In (value m e) (elements m).
Proof. destruct (build_view e) as (o & xs & V & ->). rewrite value_build by assumption. apply in_seq. unfold operate. lia. Qed.

Lemma for_states_ok m f xs : for_states m (length xs) f = true -> f (map (value m) xs) = true.
Proof. intros H. apply (every H), in_tuples, Forall_forall. intros. apply value_element. Qed.

Lemma value_eval m env : forall t, well_formed t = true ->
  value m (eval env t) = interpret (operate m) (fun i => value m (env i)) t.
Proof.
  apply formed_induction; [reflexivity|]. intros o ts V IH. cbn [interpret].
  rewrite value_build, map_map by now apply has_arity_valid. f_equal. now apply map_ext_Forall.
Qed.

Lemma nth_value m xs i : i < length xs -> nth i (map (value m) xs) 0 = value m (at_ xs i).
Proof. intros. rewrite (nth_indep _ 0 (value m empty)) by now rewrite map_length. apply map_nth. Qed.

Lemma state_ok m xs t : well_formed t = true -> width t <= length xs ->
  state m (map (value m) xs) t = value m (eval (at_ xs) t).
Proof.
  intros W L. rewrite value_eval by assumption. apply interpret_ext. intros i I.
  apply below_width in I. apply nth_value. lia.
Qed.

(* The variables of an equation may be taken from a list. *)
Lemma as_list env p : exists xs, length xs = span p /\
  eval env (fst p) = eval (at_ xs) (fst p) /\ eval env (snd p) = eval (at_ xs) (snd p).
Proof.
  exists (map env (seq 0 (span p))). rewrite map_length, seq_length. split; [reflexivity|]. unfold span.
  split; apply interpret_ext; intros i I; apply below_width in I; symmetry; apply nth_map_seq; lia.
Qed.

Lemma instance_formed m p : is_model m = true -> In p instances -> well_formed (fst p) = true /\ well_formed (snd p) = true.
Proof. intros M I. apply (every M) in I. now split_tests. Qed.

Lemma value_equiv m : is_model m = true -> forall a b, equiv a b -> value m a = value m b.
Proof.
  intros M. apply equiv_induction; try congruence.
  - intros o xs x y ys V _ E. rewrite !value_build by eauto using valid_other. rewrite !map_app. cbn [map]. now rewrite E.
  - intros p env I. apply (every M) in I. split_tests. destruct (as_list env p) as (xs & L & -> & ->).
    rewrite <- L in I0. apply for_states_ok, Nat.eqb_eq in I0. unfold span in L. now rewrite <- !state_ok by (assumption || lia).
Qed.

(* What happens when an effect is put in front of another. A probe is a tree around one unknown. *)
Notation front L := (concat (single L)).
Definition on (t x : tree) := fill (fun _ => x) t.
Definition probe (e : eff) (p : tree) := result (fun _ => e) p.
Definition before (l : eff) := Call (quote l) (Var 0).
Definition probes (lefts : list eff) := Var 0 :: map before lefts.

Lemma result_on env t x e : result env x = Some e -> result env (on t x) = probe e t.
Proof. intros H. unfold on. rewrite interpret_fill. apply interpret_ext. auto. Qed.

Lemma probe_before l e : probe e (before l) = concat l e.
Proof. unfold probe, before. now rewrite result_call, result_quote. Qed.

(* The probes of an operator are trees over the probes of its arguments. *)
Definition unknowns ps n := flat_map (fun i => map (fun p => on p (Var i)) ps) (seq 0 n).
Definition unknown ps n j := nth j (unknowns ps n) Undefined.
Definition unfolded ps o n p := outermost (fun u => Var (position u (unknowns ps n))) (reduce (on p (generic o n))).
Definition unfolds ps := for_each_operator (fun o n => forallb (fun p =>
  let r := unfolded ps o n p in well_formed r &&& same (fill (unknown ps n) r) (reduce (on p (generic o n)))) ps).
Definition probed ps (xs : list eff) j := nth j (flat_map (fun x => map (probe x) ps) xs) None.

Lemma map_flat_map {A B C} (f : B -> C) (g : A -> list B) xs : map f (flat_map g xs) = flat_map (fun x => map f (g x)) xs.
Proof. induction xs; cbn; [|rewrite map_app]; congruence. Qed.

Lemma flat_map_map {A B C} (f : B -> list C) (g : A -> B) xs : flat_map f (map g xs) = flat_map (fun x => f (g x)) xs.
Proof. induction xs; cbn; congruence. Qed.

Lemma unknown_ok ps xs after j : result (at_ (xs ++ after)) (unknown ps (length xs) j) = probed ps xs j.
Proof.
  unfold unknown, probed, unknowns. rewrite <- (map_nth (result (at_ (xs ++ after)))). f_equal.
  transitivity (flat_map (fun x => map (probe x) ps) (map (at_ (xs ++ after)) (seq 0 (length xs)))).
  2: { f_equal. apply (map_nth_seq empty xs []). }
  rewrite map_flat_map, flat_map_map. apply flat_map_ext. intros i. rewrite map_map. apply map_ext. intros p. now apply result_on.
Qed.

Lemma unfolded_ok ps p o xs : unfolds ps = true -> In p ps -> valid o xs -> let r := unfolded ps o (length xs) p in
  well_formed r = true /\ probe (build o xs) p = interpret attempt (probed ps xs) r.
Proof.
  intros U I V r. unfold unfolds in U. at_operator V U. apply (every U) in I. fold r in I. cbv zeta in I. split_tests.
  split; [assumption|]. apply same_ok in I0.
  rewrite <- (result_on _ _ _ _ (result_generic o xs [] V)), <- reduce_ok, <- I0, interpret_fill.
  apply interpret_ext. intros. apply unknown_ok.
Qed.

(* In a model, the values of the probes of every effect are among finitely many vectors. *)
Definition vector m ps e := map (fun p => option_map (value m) (probe e p)) ps.
Definition component (vectors : list (list (option nat))) j := nth j (flat_map (fun v => v) vectors) None.
Definition estimate m vectors := interpret (strictly (operate m)) (component vectors).
Definition successors m ps vectors := flat_map (fun p =>
  let rs := map (unfolded ps (fst p) (snd p)) ps in
  map (fun args => map (estimate m args) rs) (tuples vectors (snd p))) operators.
Definition same_entry (x y : option nat) := match x, y with Some a, Some b => a =? b | None, None => true | _, _ => false end.
Definition has_vector vectors v := any (pairwise same_entry v) vectors.
Fixpoint closure m ps fuel vectors :=
  let next := successors m ps vectors in
  if forallb (has_vector vectors) next then Some vectors else
  match fuel with
  | 0 => None
  | S fuel => closure m ps fuel (fold_left (fun all v => if has_vector all v then all else v :: all) next vectors)
  end.
Definition all_vectors m ps := if unfolds ps then closure m ps 2000 [] else None.

Lemma component_ok m ps xs j : component (map (vector m ps) xs) j = option_map (value m) (probed ps xs j).
Proof.
  unfold component, probed. rewrite <- (map_nth (option_map (value m))), flat_map_map, map_flat_map. f_equal.
  apply flat_map_ext. intros. now rewrite map_map.
Qed.

Lemma estimate_ok m ps xs : forall t, well_formed t = true ->
  estimate m (map (vector m ps) xs) t = option_map (value m) (interpret attempt (probed ps xs) t).
Proof.
  apply formed_induction; [apply component_ok|]. intros o ts V IH. unfold estimate in *. cbn [interpret].
  rewrite (map_ext_Forall _ _ IH). unfold attempt_with at 2. rewrite map_length, V. unfold strictly.
  assert (S : forall us : list (option eff), sequence (map (option_map (value m)) us) = option_map (map (value m)) (sequence us) /\
    forall ys, sequence us = Some ys -> length ys = length us).
  { induction us as [|[] us [E L]]; cbn; [now split; [|intros ? [= <-]]| |easy].
    rewrite E. destruct (sequence us); [|easy]. split; [reflexivity|]. intros ? [= <-]. cbn. auto. }
  rewrite <- map_map. destruct (S (map (interpret attempt (probed ps xs)) ts)) as [-> L].
  destruct (sequence _) as [ys|]; [|reflexivity]. cbn [option_map]. rewrite value_build; [reflexivity|].
  rewrite <- (map_id ys). apply has_arity_valid. now rewrite (L _ eq_refl), map_length.
Qed.

Lemma closure_ok m ps fuel : forall first vectors, closure m ps fuel first = Some vectors ->
  forallb (has_vector vectors) (successors m ps vectors) = true.
Proof.
  induction fuel; intros first vectors; cbn [closure]; destruct (forallb _ (successors m ps first)) eqn:E;
    try discriminate; try apply IHfuel; intros [= <-]; exact E.
Qed.

Lemma all_vectors_ok m ps vectors : all_vectors m ps = Some vectors -> unfolds ps = true /\ forall e, In (vector m ps e) vectors.
Proof.
  unfold all_vectors. destruct (unfolds ps) eqn:U; [|easy]. intros C. apply closure_ok in C. split; [reflexivity|].
  induction e as [o xs V IH] using effect_induction.
  assert (I : In (vector m ps (build o xs)) (successors m ps vectors)).
  { apply in_flat_map. exists (o, length xs). split; [now apply valid_operator|]. apply in_map_iff.
    exists (map (vector m ps) xs). split; [|now apply in_tuples]. rewrite map_map. apply map_ext_in. intros p I.
    destruct (unfolded_ok ps p o xs U I V) as [W ->]. now apply estimate_ok. }
  apply (every C), any_ok in I as (v & I & E). apply pairwise_eq in E; [congruence|].
  apply Forall_forall. intros [a|] _ [b|] H; try easy. now apply Nat.eqb_eq in H as ->.
Qed.

(* The values of e and of L in front of e. If they cannot be followed, all are possible. *)
Definition fronts m (L : label) : list (nat * nat) :=
  match all_vectors m (probes (single L :: later_lefts L)) with
  | Some vectors => flat_map (fun v => match v with Some a :: Some b :: _ => [(a, b)] | _ => [] end) vectors
  | None => list_prod (elements m) (elements m)
  end.

Lemma fronts_ok m L e w : front L e = Some w -> In (value m e, value m w) (fronts m L).
Proof.
  intros H. unfold fronts. destruct (all_vectors _ _) eqn:E; [|apply in_prod; apply value_element].
  apply in_flat_map. eexists. split; [apply (proj2 (all_vectors_ok _ _ _ E) e)|].
  cbn [vector probes map]. rewrite probe_before, H. now left.
Qed.

Definition never_starts m (L : label) (v : nat) := forallb (fun p => negb (snd p =? v)) (fronts m L).

Lemma never_starts_ok m L e : is_model m = true -> never_starts m L (value m e) = true -> ~ below (single L) e.
Proof.
  intros M H (c & w & F & E). apply (fronts_ok m), (every H) in F. cbn [snd] in F.
  now rewrite (value_equiv m M _ _ E), Nat.eqb_refl in F.
Qed.

(* For most algebras, L in front of x is one context around x. *)
Definition has_context (L : label) := well_formed (context_of L) &&&
  for_each_operator (fun o n => same (reduce (on (before (single L)) (generic o n))) (on (context_of L) (generic o n))).

Lemma context_ok L env t : has_context L = true -> front L (eval env t) = Some (eval env (on (context_of L) t)).
Proof.
  unfold has_context, on at 3. intros H. split_tests. rewrite interpret_fill.
  destruct (build_view (eval env t)) as (o & xs & V & ->). at_operator V H0. apply same_ok in H0.
  pose proof (fun p => result_on _ p _ _ (result_generic o xs [] V)) as R.
  rewrite <- probe_before, <- R, <- reduce_ok, H0, R. now apply result_formed.
Qed.

Lemma context_respects L a b : has_context L = true -> equiv a b -> agree (front L a) (front L b).
Proof.
  intros H E. rewrite (context_ok L (fun _ => a) (Var 0) H : front L a = _), (context_ok L (fun _ => b) (Var 0) H : front L b = _).
  unfold has_context, on in *. split_tests. rewrite !interpret_fill. now apply eval_equiv.
Qed.

(* Otherwise it is a recursion, which respects equivalence if it does not mind a rule at the root. *)
Definition respects (k : toolkit) (l : eff) :=
  unfolds (probes [l]) &&& forallb (fun p => well_formed (fst p) &&& well_formed (snd p) &&&
    has_goal (goals k) false (Call (quote l) (fst p)) (Call (quote l) (snd p))) instances.

Lemma Forall2_nth {A} (R : A -> A -> Prop) xs ys d : R d d -> Forall2 R xs ys -> forall j, R (nth j xs d) (nth j ys d).
Proof. induction 2; intros []; cbn; auto. Qed.

Lemma respects_ok k l : is_sound k = true -> respects k l = true -> forall a b, equiv a b -> agree (concat l a) (concat l b).
Proof.
  unfold respects. intros S H. split_tests. apply equiv_induction; [reflexivity|now symmetry|etransitivity; eassumption| |].
  - intros o xs x y ys V E IH. rewrite <- !probe_before.
    destruct (unfolded_ok _ (before l) _ _ H ltac:(cbn; auto) V) as [W ->].
    destruct (unfolded_ok _ (before l) _ _ H ltac:(cbn; auto) (valid_other _ _ _ y _ V)) as [_ ->].
    rewrite !app_length in *. apply (alike_formed equiv equiv_build); [|assumption].
    apply Forall2_nth; [exact I|]. rewrite !flat_map_app. cbn [flat_map probes map app]. rewrite !probe_before.
    assert (R : forall us, Forall2 agree us us) by (induction us; constructor; easy).
    apply Forall2_app; [apply R|]. repeat (apply Forall2_cons; [assumption|]). apply R.
  - intros p env I. apply (every H0) in I. split_tests. apply (goal_ok k false _ _ env S) in I0; [|easy].
    now rewrite !result_call, result_quote, !result_formed in I0.
Qed.

(* Each condition speaks of L in front of x and M in front of y, where the two are equivalent. *)
Definition preserves L M := forall x y a b, front L x = Some a -> front M y = Some b -> equiv a b -> below (single L) y.
Definition removes L := forall ls e1 e2 a b, ~ In L ls -> front L e1 = Some a -> prefix (ls ++ [L]) e2 = Some b -> equiv a b ->
  exists c, prefix ls e2 = Some c /\ equiv e1 c.
Definition fronts_respect := forall K a b, equiv a b -> agree (front K a) (front K b).

(* In a model, no effect starts with both labels. *)
Definition apart m (L M : label) := is_model m &&& let theirs := fronts m M in
  forallb (fun p => forallb (fun q => negb (snd q =? snd p)) theirs) (fronts m L).

Lemma apart_ok m L M x y a b : apart m L M = true -> front L x = Some a -> front M y = Some b -> ~ equiv a b.
Proof.
  unfold apart. intros H A B E. split_tests. apply (fronts_ok m), (every H0) in A.
  apply (never_starts_ok m M a H A). now exists y, b.
Qed.

(* What follows from the premise for any x (Var 0) and y (Var 1). *)
Definition from_premise k (L M : label) (p : equation) := is_sound k &&& has_context L &&& has_context M &&&
  path (lemmas k) [(on (context_of L) (Var 0), on (context_of M) (Var 1))] (fst p) [] (snd p).

Lemma from_premise_ok k L M p x y a b : from_premise k L M p = true -> front L x = Some a -> front M y = Some b -> equiv a b ->
  has_context L = true /\ has_context M = true /\ holds (at_ [x; y]) p.
Proof.
  unfold from_premise. intros H A B E. split_tests. do 2 (split; [assumption|]).
  rewrite (context_ok L (at_ [x; y]) (Var 0) H2 : front L x = _) in A.
  rewrite (context_ok M (at_ [x; y]) (Var 1) H1 : front M y = _) in B.
  refine (path_ok _ _ _ (sound_lemmas _ H) _ _ _ _ H0). intros q [<-|[]]. unfold holds. cbn [fst snd]. congruence.
Qed.

Inductive pair_argument := Apart (m : model) | Premise (w : tree).
Definition against (pairs : list pair_argument) (M : label) := nth (number M) pairs (Premise Undefined).

Definition preserves_by_pairs k pairs (L : label) := forallb (fun M => exempt L M |||
  match against pairs M with Apart m => apart m L M | Premise w => from_premise k L M (on (context_of L) w, Var 1) end) labels.

Lemma preserves_by_pairs_ok k pairs L M : preserves_by_pairs k pairs L = true -> exempt L M = false -> preserves L M.
Proof.
  intros H N x y a b A B E. at_label M H. rewrite N in H. destruct (against pairs M) as [m|w].
  - now elim (apart_ok _ _ _ _ _ _ _ H A B).
  - destruct (from_premise_ok _ _ _ _ _ _ _ _ H A B E) as (C & _ & P). eexists _, _. split; [apply context_ok, C|exact P].
Qed.

(* The label cancels, and changes places with each other one. *)
Definition removes_by_pairs k pairs (L : label) := from_premise k L L (Var 0, Var 1) &&& forallb (fun M => same_label L M |||
  match against pairs M with
  | Apart m => apart m L M
  | Premise w => from_premise k L M (on (context_of L) w, Var 1) &&& from_premise k L M (on (context_of M) w, Var 0)
  end) labels.

Lemma removes_by_pairs_ok k pairs L : removes_by_pairs k pairs L = true -> fronts_respect -> removes L.
Proof.
  unfold removes_by_pairs. intros H R ls. split_tests. induction ls as [|M ls IH]; cbn [app prefix]; intros e1 e2 a b N A B E.
  { exists e2. split; [reflexivity|]. apply (from_premise_ok _ _ _ _ _ _ _ _ H A B E). }
  destruct (prefix (ls ++ [L]) e2) as [t|] eqn:T; [|easy]. at_label M H0.
  destruct (same_label_spec L M) as [->|]; [elim N; now left|]. destruct (against pairs M) as [m|w].
  { now elim (apart_ok _ _ _ _ _ _ _ H0 A B). }
  split_tests. destruct (from_premise_ok _ _ _ _ _ _ _ _ H0 A B E) as (C & C' & P), (from_premise_ok _ _ _ _ _ _ _ _ H1 A B E) as (_ & _ & Q).
  destruct (IH _ e2 _ t ltac:(cbn in N; tauto) (context_ok L _ w C) T P) as (c & -> & W).
  apply (R M) in W. rewrite context_ok in W by assumption. destruct (front M c) as [u|]; [|easy]. exists u.
  split; [reflexivity|]. etransitivity; [symmetry; exact Q|exact W].
Qed.

Definition no_model := Model 0 (Entry 0).
Definition model_for (models : list model) (L : label) := nth (number L) models no_model.

Lemma nonempty_by_models models :
  forallb (fun L => let m := model_for models L in is_model m &&& never_starts m L (value m empty)) labels = true -> Nonempty.
Proof. intros H L. at_label L H. split_tests. exact (never_starts_ok _ _ _ H H0). Qed.

Lemma uniqueness_by_models (models : list (list model)) :
  forallb (fun L => forallb (fun M => negb (name L =? name M) ||| (number L <=? number M) |||
    apart (model_for (nth (number L) models []) M) L M) labels) labels = true -> Uniqueness.
Proof.
  intros H. assert (G : forall L M e, same_name L M -> below (single L) e -> below (single M) e -> number L <= number M).
  { intros L M e N (x & a & A & E) (y & b & B & E'). pose proof (every (every H (all_labels L)) (all_labels M)) as P. cbv beta in P.
    rewrite N, Nat.eqb_refl in P. either P; [now apply Nat.leb_le|]. elim (apart_ok _ _ _ _ _ _ _ P A B). now rewrite E. }
  intros L M e N A B. apply (reflect_iff _ _ (same_label_spec L M)), Nat.eqb_eq, Nat.le_antisymm; apply (G _ _ e); now auto.
Qed.

(* The monoid laws, by induction on their own statements. *)
Definition shows_unit (k : toolkit) :=
  forallb (fun t => has_goal (goals k) false t (Var 0) ||| has_goal (exact_goals k) false t (Var 0))
    [Call (Var 0) (quote empty); Call (quote empty) (Var 0)].

Lemma unit_by_induction k : is_sound k &&& shows_unit k = true -> Unit.
Proof.
  intros H a. split_tests.
  assert (G : forall t, In t [Call (Var 0) (quote empty); Call (quote empty) (Var 0)] -> agree (result (fun _ => a) t) (Some a)).
  { intros t I. apply (every H0) in I. either I; [now apply (goal_ok k false t (Var 0))|].
    now rewrite (exact_goal_ok k _ _ _ H I). }
  split; [specialize (G _ (or_introl eq_refl))|specialize (G _ (or_intror (or_introl eq_refl)))];
    now rewrite result_call, result_quote in G.
Qed.

Lemma associativity_by_induction k :
  is_sound k &&& has_goal (goals k) false (Call (Call (Var 0) (Var 1)) (Var 2)) (Call (Var 0) (Call (Var 1) (Var 2))) = true ->
  Associativity.
Proof. intros H a b c. split_tests. now apply (goal_ok k false _ _ (at_ [a; b; c]) H) in H0. Qed.

(* A step is a rule at the root, or one of two twins for the other under an operator. *)
Definition shows_step (k : toolkit) with_twins (l r : tree) (other : nat) :=
  well_formed l &&& well_formed r &&& (span (l, r) <=? other) &&&
  has_goal (goals k) with_twins (Call l (Var other)) (Call r (Var other)) &&&
  has_goal (goals k) with_twins (Call (Var other) l) (Call (Var other) r).
Definition with_twin o before after twin := App o (map Var (seq 2 before ++ twin :: seq (3 + before) after)).
Definition shows_congruence (k : toolkit) :=
  well_formed (reduce (Call (Var 0) (Var 1))) |||
  (forallb (fun p => shows_step k false (fst p) (snd p) (span p)) instances &&&
   for_each_operator (fun o n => forallb (fun place =>
     shows_step k true (with_twin o place (n - S place) 0) (with_twin o place (n - S place) 1) (2 + n)) (seq 0 n))).
Definition congruent a b := forall c, agree (concat a c) (concat b c) /\ agree (concat c a) (concat c b).

Lemma step_ok k with_twins l r other env : is_sound k = true -> shows_step k with_twins l r other = true ->
  (with_twins = true -> 2 <= other /\ twins equiv (env 0) (env 1)) -> congruent (eval env l) (eval env r).
Proof.
  unfold shows_step, span. cbn [fst snd]. intros S H T c. split_tests. apply Nat.leb_le in H2.
  set (env' i := if i <? other then env i else c).
  assert (E : forall i, i < other -> env' i = env i) by (intros i; unfold env'; now destruct (Nat.ltb_spec i other); [|lia]).
  assert (T' : with_twins = true -> twins equiv (env' 0) (env' 1)) by (intros G; apply T in G; now rewrite !E by lia).
  apply (fun G => goal_ok k _ _ _ env' S G T') in H0, H1.
  rewrite !result_call, (result_formed _ l), (result_formed _ r) in H0, H1 by assumption.
  rewrite !(interpret_ext _ env env') by (intros i I; apply below_width in I; symmetry; apply E; lia).
  replace c with (env' other) by (unfold env'; now rewrite Nat.ltb_irrefl). now split.
Qed.

Lemma eval_twin o xs x y ys twin : let env := at_ (x :: y :: xs ++ x :: ys) in
  eval env (with_twin o (length xs) (length ys) twin) = build o (xs ++ env twin :: ys).
Proof.
  unfold with_twin. cbn [interpret]. rewrite map_map, map_app. cbn [map interpret]. do 2 f_equal; [|f_equal].
  - apply (map_nth_seq empty xs [x; y]).
  - pose proof (map_nth_seq empty ys (x :: y :: xs ++ [x]) []) as H.
    cbn [app length] in H. now rewrite app_nil_r, <- app_assoc, app_length, Nat.add_1_r in H.
Qed.

Lemma congruence_by_induction k : is_sound k &&& shows_congruence k = true -> Congruence.
Proof.
  unfold shows_congruence. intros H a b c E. split_tests. revert c. change (congruent a b). either H0.
  { assert (C : forall x y, concat x y = Some (eval (at_ [x; y]) (reduce (Call (Var 0) (Var 1))))).
    { intros. now rewrite <- result_formed, reduce_ok. }
    intros c. rewrite !C. split; (apply eval_equiv; [|assumption]); now intros [|[|[]]]. }
  split_tests. revert a b E. apply equiv_induction.
  - now split.
  - intros a b C c. split; symmetry; apply C.
  - intros a b c C C' d. split; (etransitivity; [apply C|apply C']).
  - intros o xs x y ys V E C. at_operator V H1.
    assert (I : In (length xs) (seq 0 (length (xs ++ x :: ys)))) by (apply in_seq; rewrite app_length; cbn; lia).
    apply (every H1) in I. replace (_ - _) with (length ys) in I by (rewrite app_length; cbn [length]; lia).
    apply (step_ok _ _ _ _ _ (at_ (x :: y :: xs ++ x :: ys)) H) in I; [now rewrite !eval_twin in I|].
    split; [lia|now split].
  - intros p env I. apply (every H0) in I. now apply (step_ok _ _ _ _ _ env H I).
Qed.

(* The argument by states, for one label. A shape is an equation on an effect (Var 0), its delta (Var 1)
   and any other effect (Var 2). A rest is an effect on the arguments of an operator and their deltas. *)
Record states := States {
  model_of : model; shapes : list equation; found : list nat; with_rest : list nat;
  rests : table tree; waypoints : table (list tree) }.
Definition from (ts : list tree) (i : nat) := nth i ts (quote empty).

Lemma eval_from env ts t : eval env (fill (from ts) t) = eval (at_ (map (eval env) ts)) t.
Proof.
  rewrite interpret_fill. apply interpret_ext. intros i _. unfold from, at_.
  now rewrite <- (map_nth (eval env)), eval_quote.
Qed.

Section States.
  Context (k : toolkit).
  Context (s : states).
  Notation m := (model_of s).

  Definition finds v := member v (found s).
  Definition has_rest v := member v (with_rest s).
  Definition shape v := nth v (shapes s) (Var 0, Var 0).
  Definition rest o vs := let r := lookup Undefined (rests s) (o :: vs) in
    if has_rest (operate m o vs) &&& well_formed r &&& (width r <=? 2 * length vs) then r else quote empty.
  Definition delta := fold (fun o xs ds => eval (at_ (xs ++ ds)) (rest o (map (value m) xs))).
  Definition has_shape e := forall z, holds (at_ [e; delta e; z]) (shape (value m e)).

  Lemma rest_formed o vs : well_formed (rest o vs) = true.
  Proof. unfold rest. cbv zeta. match goal with |- context [if ?b then _ else quote empty] => destruct b eqn:H end; [now split_tests|apply quote_formed]. Qed.

  Lemma delta_build o xs after : valid o xs ->
    delta (build o xs) = eval (at_ (xs ++ map delta xs ++ after)) (rest o (map (value m) xs)).
  Proof.
    intros V. unfold delta at 1. rewrite fold_build by assumption. fold delta. unfold rest. cbv zeta.
    match goal with |- context [if ?b then _ else quote empty] => destruct b eqn:H end; [|now rewrite !eval_quote]. split_tests. apply Nat.leb_le in H0. rewrite map_length in H0.
    apply interpret_ext. intros i I. apply below_width in I. unfold at_.
    rewrite app_assoc, (app_nth1 _ after); [reflexivity|]. rewrite app_length, map_length. lia.
  Qed.

  Lemma delta_plain e : has_rest (value m e) = false -> delta e = empty.
  Proof.
    destruct (build_view e) as (o & xs & V & ->). rewrite (delta_build _ _ []), value_build by assumption.
    unfold rest. intros ->. apply eval_quote.
  Qed.

  (* Variables in the states vs, with their deltas behind them, and what their shapes say. *)
  Definition claim v (e d z : tree) := fill_both (from [e; d; z]) (shape v).
  Definition claim_of (vs : list nat) i := claim (nth i vs 0) (Var i) (Var (length vs + i)).
  Definition given vs (zs : list tree) := flat_map (fun i => map (claim_of vs i) zs) (seq 0 (length vs)).
  Definition expand vs := fill (fun i =>
    let c := claim_of vs i (Var 0) in if (i <? length vs) &&& same (snd c) (Var i) then fst c else Var i).
  Definition derivable vs (through : list tree) (a b : tree) :=
    let known := given vs (Var 0 :: flat_map parts through) in let a' := expand vs a in let b' := expand vs b in
    path [] known a [] a' &&& path (lemmas k) known a' through b' &&& path [] known b' [] b.

  Lemma claim_ok env v e d z :
    holds env (claim v e d z) <-> holds (at_ [eval env e; eval env d; eval env z]) (shape v).
  Proof. unfold holds, claim. cbn [fill_both fst snd]. now rewrite !eval_from. Qed.

  Lemma at_argument xs after i : i < length xs -> let env := at_ (xs ++ map delta xs ++ after) in
    env i = at_ xs i /\ env (length xs + i) = delta (at_ xs i).
  Proof.
    intros L. unfold at_. split; [now apply app_nth1|]. rewrite app_nth2_plus, app_nth1 by now rewrite map_length.
    rewrite (nth_indep _ _ (delta empty)) by now rewrite map_length. apply map_nth.
  Qed.

  Lemma derivable_ok xs after through a b : is_sound k = true -> Forall has_shape xs ->
    derivable (map (value m) xs) through a b = true -> holds (at_ (xs ++ map delta xs ++ after)) (a, b).
  Proof.
    unfold derivable. cbv zeta. intros S F H. split_tests.
    assert (G : forall zs p, In p (given (map (value m) xs) zs) -> holds (at_ (xs ++ map delta xs ++ after)) p).
    { intros zs p I. apply in_flat_map in I as (i & L & I). apply in_map_iff in I as (z & <- & _).
      rewrite map_length in L. apply in_seq in L. apply claim_ok. cbn [interpret]. rewrite map_length, nth_value by lia.
      destruct (at_argument xs after i ltac:(lia)) as [-> ->]. apply (proj1 (Forall_nth _ _) F). lia. }
    apply (path_ok [] _ _ eq_refl (G _)) in H, H0. apply (path_ok _ _ _ (sound_lemmas _ S) (G _)) in H1.
    unfold holds. cbn [fst snd]. now rewrite H, H1.
  Qed.

  (* Each cell of the tables gives its result the shape of its state. *)
  Definition keeps_shapes := is_sound k &&& is_model m &&& for_each_operator (fun o n => for_states m n (fun vs =>
    let c := claim (operate m o vs) (generic o n) (rest o vs) (Var (n + n)) in
    same (fst c) (snd c) ||| derivable vs (lookup [] (waypoints s) (o :: vs)) (fst c) (snd c))).

  Lemma keeps_shapes_ok : keeps_shapes = true -> is_sound k = true /\ is_model m = true /\ forall e, has_shape e.
  Proof.
    unfold keeps_shapes. intros H. split_tests. do 2 (split; [assumption|]).
    induction e as [o xs V IH] using effect_induction. intros z.
    at_operator V H0. apply for_states_ok in H0. cbv beta in H0.
    set (c := claim _ _ _ _) in H0. assert (C : holds (at_ (xs ++ map delta xs ++ [z])) c).
    { either H0; [apply same_ok in H0; unfold holds; now rewrite H0|now apply (derivable_ok _ [z]) in H0]. }
    apply claim_ok in C. rewrite eval_generic, <- delta_build, <- value_build in C by assumption. cbn [interpret] in C.
    unfold at_ at 2 in C. rewrite app_nth2_plus, <- (map_length delta), nth_middle in C. exact C.
  Qed.

  (* The delta of a tree, given the state, the effect and the delta for each of its variables. *)
  Fixpoint delta_tree (st : nat -> nat) (sx sd : nat -> tree) (t : tree) : tree :=
    match t with
    | Var i => sd i
    | App o ts => fill (from (map (fill sx) ts ++ map (delta_tree st sx sd) ts)) (rest o (map (interpret (operate m) st) ts))
    end.

  Lemma delta_tree_ok env vals st sx sd : forall t, well_formed t = true ->
    (forall i, In i (variables t) -> st i = value m (vals i) /\ result env (sx i) = Some (vals i) /\
       agree (result env (sd i)) (Some (delta (vals i)))) ->
    agree (result env (delta_tree st sx sd t)) (Some (delta (eval vals t))).
  Proof.
    induction t as [|o ts IH] using tree_induction; intros W H; [apply H; now left|]. cbn [well_formed] in W. split_tests.
    assert (H' : forall t i, In t ts -> In i (variables t) -> In i (variables (App o ts))) by (intros; apply in_flat_map; eauto).
    cbn [delta_tree interpret]. rewrite (delta_build _ _ []), app_nil_r, <- result_formed, interpret_fill
      by auto using rest_formed, has_arity_valid.
    rewrite !map_map, (map_ext_in (interpret (operate m) st) (fun t => value m (eval vals t))).
    2: { intros t I. rewrite value_eval by exact (every W0 I). apply interpret_ext. intros i J. apply H. eauto. }
    apply (alike_formed equiv equiv_build); [|apply rest_formed]. intros i. unfold from, at_.
    rewrite <- (map_nth (result env)), result_quote, <- (map_nth Some). apply Forall2_nth; [reflexivity|].
    rewrite !map_app, !map_map. rewrite Forall_forall in IH. apply Forall2_app; apply Forall2_maps, Forall_forall; intros t I.
    - rewrite interpret_fill, <- (result_formed vals) by exact (every W0 I).
      erewrite interpret_ext; [reflexivity|]. intros j J. apply H. eauto.
    - apply IH; [assumption|exact (every W0 I)|eauto].
  Qed.

  Definition delta_at vs := delta_tree (fun i => nth i vs 0) Var (fun i => Var (length vs + i)).
  Definition has_delta vs (t : tree) := well_formed t &&& (width t <=? length vs) &&& well_formed (delta_at vs t).

  Lemma delta_at_ok xs t : has_delta (map (value m) xs) t = true ->
    equiv (eval (at_ (xs ++ map delta xs ++ [])) (delta_at (map (value m) xs) t)) (delta (eval (at_ xs) t)).
  Proof.
    unfold has_delta. intros H. split_tests. apply Nat.leb_le in H1. change (equiv ?a ?b) with (agree (Some a) (Some b)).
    rewrite <- result_formed by assumption. apply delta_tree_ok; [assumption|]. intros i I. apply below_width in I.
    rewrite map_length in *. cbn [interpret]. destruct (at_argument xs [] i ltac:(lia)) as [-> ->]. now rewrite nth_value by lia.
  Qed.

  (* The two sides of each rule have equivalent deltas. *)
  Definition keeps_rules := forallb (fun p => for_states m (span p) (fun vs =>
    negb (has_rest (state m vs (fst p))) |||
    (has_delta vs (fst p) &&& has_delta vs (snd p) &&& derivable vs [] (delta_at vs (fst p)) (delta_at vs (snd p))))) instances.

  Lemma delta_equiv : keeps_shapes = true -> keeps_rules = true -> forall a b, equiv a b -> equiv (delta a) (delta b).
  Proof.
    intros H R. apply keeps_shapes_ok in H as (S & M & Shape).
    apply equiv_induction; [reflexivity|now symmetry|etransitivity; eassumption| |].
    - intros o xs x y ys V E D. rewrite !(delta_build _ _ []), !app_nil_r, !map_app by eauto using valid_other. cbn [map].
      rewrite (value_equiv m M _ _ E). apply eval_equiv; [|apply rest_formed].
      apply Forall2_nth, Forall2_app; [reflexivity| |]; now apply Forall2_inside.
    - intros p env I. pose proof (value_equiv m M _ _ (instance_holds p env I)) as E. destruct (instance_formed m p M I) as [W _].
      apply (every R) in I. revert E. destruct (as_list env p) as (xs & L & -> & ->). intros E.
      rewrite <- L in I. apply for_states_ok in I. either I.
      + rewrite state_ok, negb_true_iff in I by (unfold span in L; assumption || lia). now rewrite !delta_plain by congruence.
      + split_tests. rewrite <- !delta_at_ok by assumption. apply (derivable_ok _ []) in I0; auto. now apply Forall_forall.
  Qed.
End States.

(* What delta does to a label in front: it takes the label of the states off, and passes any other. *)
Section Deletion.
  Context (k : toolkit).
  Context (s : states).
  Notation m := (model_of s).
  Notation is_found e := (finds s (value m e) = true).

  Definition passes (is_own : bool) (K : label) (x : eff) := forall w, front K x = Some w -> is_found w ->
    agree (Some (delta s w)) (if is_own then Some x else front K (delta s x)).

  Definition passes_context (is_own : bool) (K : label) := let c := on (context_of K) (Var 0) in
    for_states m 1 (fun vs => has_delta s vs c &&& (negb (finds s (state m vs c)) |||
      derivable k s vs [] (delta_at s vs c) (if is_own then Var 0 else on (context_of K) (Var 1)))).

  Lemma passes_context_ok is_own K : keeps_shapes k s = true -> has_context K = true ->
    passes_context is_own K = true -> forall x, passes is_own K x.
  Proof.
    intros H C P x w F Found. apply keeps_shapes_ok in H as (S & M & Shape).
    rewrite (context_ok K (at_ [x]) (Var 0) C : front K x = _) in F. injection F as <-.
    apply (for_states_ok m _ [x]) in P. cbv beta in P. split_tests. pose proof (delta_at_ok s _ _ P) as D.
    unfold has_delta in P. split_tests. apply Nat.leb_le in P2. rewrite state_ok, Found in P0 by assumption.
    apply (derivable_ok _ _ _ []) in P0; auto. unfold holds in P0. cbn [fst snd] in P0. rewrite D in P0.
    destruct is_own; [exact P0|]. now rewrite (context_ok K (at_ [x; delta s x]) (Var 1) C : front K (delta s x) = _).
  Qed.

  (* In a recursion, the hypothesis gives the delta of each call. The deltas of n arguments start at n. *)
  Definition argument_of (K : label) n (u : tree) := find (fun i => same u (on (before (single K)) (Var i))) (seq 0 n).
  Definition assumed_delta (is_own : bool) K n (u : tree) (v : option nat) : option tree :=
    match v, u, argument_of K n u with
    | None, _, _ => None
    | Some v, Var i, _ => if i <? n then Some (Var (n + i)) else None
    | Some v, _, Some i =>
        if finds s v then Some (if is_own then Var i else on (before (single K)) (Var (n + i)))
        else if has_rest s v then None else Some (quote empty)
    | _, _, _ => None
    end.

  Lemma assumed_delta_ok is_own K xs u d : Forall (passes is_own K) xs -> let env := at_ (xs ++ map (delta s) xs ++ []) in
    assumed_delta is_own K (length xs) u (option_map (value m) (result env u)) = Some d ->
    exists w, result env u = Some w /\ agree (result env d) (Some (delta s w)).
  Proof.
    intros IH env. unfold assumed_delta. destruct (result env u) as [w|] eqn:E; [|easy]. cbn [option_map]. intros H. exists w.
    split; [reflexivity|]. destruct u as [i|o ts].
    { destruct (Nat.ltb_spec i (length xs)) as [L|]; [|easy]. injection H as <-. injection E as <-. cbn [interpret]. unfold env.
      now destruct (at_argument s xs [] i L) as [-> ->]. }
    destruct (argument_of _ _ _) as [i|] eqn:A; [|easy]. apply find_some in A as [L A]. apply in_seq in L. apply same_ok in A.
    destruct (at_argument s xs [] i ltac:(lia)) as [X D]. fold env in X, D.
    rewrite A, (result_on env _ _ (env i)), probe_before, X in E by reflexivity. destruct (finds s _) eqn:F.
    - injection H as <-. rewrite (proj1 (Forall_nth _ _) IH i empty ltac:(lia) w E F). destruct is_own.
      + cbn [interpret]. now rewrite X.
      + now rewrite (result_on env _ _ (env (length xs + i))), probe_before, D.
    - destruct (has_rest s _) eqn:R; [easy|]. injection H as <-. now rewrite result_quote, delta_plain.
  Qed.

  Definition or_zero (v : option nat) := match v with Some v => v | None => 0 end.
  Definition passes_step (is_own : bool) K o n (args : list (list (option nat))) :=
    let ps := probes [single K] in let r := unfolded ps o n (before (single K)) in
    match estimate m args r with None => true | Some v => negb (finds s v) ||| (
      let assumed j := assumed_delta is_own K n (unknown ps n j) (component args j) in
      let sd j := match assumed j with Some d => d | None => Undefined end in
      let expected := if is_own then generic o n
        else reduce (on (before (single K)) (rest s o (map (fun v => or_zero (hd None v)) args))) in
      forallb (fun j => if assumed j then true else false) (variables r) &&&
      settles (by_lemmas (lemmas k)) (flat_map (fun j => [unknown ps n j; sd j]) (variables r))
        (delta_tree s (fun j => or_zero (component args j)) (unknown ps n) sd r) expected)
    end.
  Definition passes_recursion (is_own : bool) (K : label) :=
    match all_vectors m (probes [single K]) with
    | Some vectors => for_each_operator (fun o n => forallb (passes_step is_own K o n) (tuples vectors n))
    | None => false
    end.

  Lemma passes_recursion_ok is_own K : is_sound k = true -> passes_recursion is_own K = true -> forall x, passes is_own K x.
  Proof.
    unfold passes_recursion. set (ps := probes [single K]). destruct (all_vectors m ps) as [vectors|] eqn:A; [|easy].
    apply all_vectors_ok in A as [U A]. intros S H. induction x as [o xs V IH] using effect_induction. intros w F Found.
    at_operator V H.
    apply (fun H => every H (in_tuples (vector m ps) _ xs (proj2 (Forall_forall _ _) (fun x _ => A x)))) in H.
    destruct (unfolded_ok ps (before (single K)) o xs U ltac:(cbn; auto) V) as [W R]. rewrite probe_before, F in R.
    unfold passes_step in H. fold ps in H. cbv zeta in H. set (r := unfolded _ _ _ _) in *.
    rewrite estimate_ok, <- R in H by assumption. cbn [option_map] in H. rewrite Found in H. cbn [negb] in H. split_tests.
    set (env := at_ (xs ++ map (delta s) xs ++ [])). set (vals j := or_empty (probed ps xs j)).
    match type of H0 with context [delta_tree s ?st ?sx ?sd r] =>
      assert (G : forall j, In j (variables r) -> st j = value m (vals j) /\ result env (sx j) = Some (vals j) /\
        agree (result env (sd j)) (Some (delta s (vals j)))) end.
    { intros j I. apply (every H) in I. cbv beta. unfold vals. rewrite component_ok, <- (unknown_ok ps xs (map (delta s) xs ++ [])) in *.
      destruct (assumed_delta _ _ _ _ _) as [d|] eqn:D; [|easy]. apply (assumed_delta_ok _ _ _ _ _ IH) in D as (u & E & D).
      unfold env. now rewrite E. }
    apply (settles_ok equiv _ (by_lemmas_ok _ (sound_lemmas _ S)) env) in H0.
    2: { intros u I. apply in_flat_map in I as (j & J & I). apply G in J as (_ & X & D).
         destruct I as [<-|[<-|[]]]; [congruence|]. intros E. now rewrite E in D. }
    apply (delta_tree_ok s env vals _ _ _ r W) in G as D. fold agree in H0. rewrite D in H0.
    rewrite result_defined, result_formed in R; [|assumption|].
    2: { intros j I E. now rewrite (result_strict _ j r) in R. }
    injection R as ->. etransitivity; [exact H0|]. unfold env. destruct is_own; [now rewrite result_generic|].
    rewrite reduce_ok, map_map, (result_on _ _ _ (delta s (build o xs))), probe_before; [reflexivity|].
    now rewrite result_formed, (delta_build _ _ _ []) by auto using rest_formed.
  Qed.

  Definition own_is_found (L : label) := forallb (fun p => finds s (snd p)) (fronts m L).
  Definition is_kept_past (M : label) := forallb (fun p => finds s (fst p) ||| negb (finds s (snd p))) (fronts m M).

  Lemma own_is_found_ok L x w : own_is_found L = true -> front L x = Some w -> is_found w.
  Proof. intros H F. exact (every H (fronts_ok m _ _ _ F)). Qed.

  Lemma is_kept_past_ok M x w : is_kept_past M = true -> front M x = Some w -> is_found w -> is_found x.
  Proof. intros H F W. apply (fronts_ok m), (every H) in F. cbn [fst snd] in F. rewrite W in F. now either F. Qed.

  Definition deletes (L : label) := keeps_shapes k s &&& keeps_rules k s &&& own_is_found L &&& forallb (fun K =>
    let is_own := same_label L K in (is_own ||| is_kept_past K) &&&
    if has_context K then passes_context is_own K else passes_recursion is_own K) labels.

  Section Deletes.
    Context (L : label).
    Context (checked : deletes L = true).

    Lemma deletes_front K x : passes (same_label L K) K x.
    Proof.
      pose proof checked as H. unfold deletes in H. split_tests. at_label K H0. split_tests.
      destruct (has_context K) eqn:C; [now apply passes_context_ok|apply passes_recursion_ok; [now apply (keeps_shapes_ok k s)|assumption]].
    Qed.

    Lemma deletes_equiv a b : equiv a b -> is_found a -> is_found b /\ equiv (delta s a) (delta s b).
    Proof.
      pose proof checked as H. unfold deletes in H. split_tests. intros E. split; [|now apply (delta_equiv k)].
      now rewrite <- (value_equiv m (proj1 (proj2 (keeps_shapes_ok k s H))) _ _ E).
    Qed.

    Lemma deletes_own x w : front L x = Some w -> is_found w /\ equiv (delta s w) x.
    Proof.
      pose proof checked as H. unfold deletes in H. split_tests. intros F. pose proof (own_is_found_ok _ _ _ H1 F) as W.
      split; [assumption|]. pose proof (deletes_front L x w F W) as P. now destruct (same_label_spec L L).
    Qed.

    Lemma deletes_other K x w : L <> K -> front K x = Some w -> is_found w ->
      is_found x /\ agree (Some (delta s w)) (front K (delta s x)).
    Proof.
      pose proof checked as H. unfold deletes in H. split_tests. intros N F W. pose proof (deletes_front K x w F W) as P.
      at_label K H0. split_tests.
      destruct (same_label_spec L K); [easy|]. eauto using is_kept_past_ok.
    Qed.
  End Deletes.
End Deletion.

(* An effect that is found has the label in front of its delta. *)
Definition preserves_by_states k s (L : label) := keeps_shapes k s &&& has_context L &&& own_is_found s L &&&
  forallb (fun v => listed (on (context_of L) (Var 1), Var 0) [shape s v]) (found s) &&&
  forallb (fun M => exempt L M ||| is_kept_past s M) labels.

Lemma preserves_by_states_ok k s L M : preserves_by_states k s L = true -> exempt L M = false -> preserves L M.
Proof.
  unfold preserves_by_states. intros H N x y a b A B E. split_tests. apply keeps_shapes_ok in H as (_ & Model & Shape).
  at_label M H0. rewrite N in H0.
  apply (own_is_found_ok s _ _ _ H2) in A. rewrite (value_equiv _ Model _ _ E) in A.
  apply (is_kept_past_ok s _ _ _ H0 B), member_ok, (every H1), listed_ok in A. destruct A as [A|[]].
  specialize (Shape y y). rewrite A in Shape. eexists _, _. split; [apply context_ok, H3|exact Shape].
Qed.

(* The delta for M, on both sides of the premise, leaves L in front. *)
Lemma preserves_by_deletion k s L M : deletes k s M = true -> L <> M -> preserves L M.
Proof.
  intros H N x y a b A B E. apply (deletes_own k s M H) in B as [F B]. symmetry in E.
  apply (deletes_equiv k s M H _ _ E) in F as [F D]. apply (deletes_other k s M H L x) in F as [_ F]; auto.
  destruct (front L (delta s x)) as [w|] eqn:W; [|easy]. exists (delta s x), w. cbn in F. split; [assumption|]. now rewrite <- F, <- D.
Qed.

Lemma removes_by_deletion k s L : deletes k s L = true -> fronts_respect -> removes L.
Proof.
  intros H R ls e1 e2 a b N A B E. apply (deletes_own k s L H) in A as [F A]. apply (deletes_equiv k s L H _ _ E) in F as [F D].
  rewrite A in D. clear a A E. revert e1 b B F D. induction ls as [|K ls IH]; cbn [app prefix]; intros e1 b B F D.
  - exists e2. split; [reflexivity|]. rewrite D. now apply (deletes_own k s L H).
  - destruct (prefix (ls ++ [L]) e2) as [t|]; [|easy]. apply (deletes_other k s L H K t) in F as [F P]; [|intros ->; apply N; now left|assumption].
    destruct (IH ltac:(cbn in N; tauto) (delta s t) t eq_refl F) as (c & -> & C); [reflexivity|].
    rewrite (R K _ _ C) in P. destruct (front K c) as [w|]; [|easy]. exists w. now rewrite D.
Qed.

(* Each label has its states, or else an argument for each other label. *)
Inductive argument := ByStates (s : states) | ByPairs (pairs : list pair_argument).
Definition for_each_label (all : list (toolkit * argument)) (f : toolkit -> argument -> label -> bool) :=
  forallb (fun L => match nth_error all (number L) with Some (k, a) => f k a L | None => false end) labels.

Lemma for_each_label_ok all f L : for_each_label all f = true -> exists k a, f k a L = true.
Proof. unfold for_each_label. intros H. at_label L H. destruct (nth_error all _) as [[]|]; [eauto|easy]. Qed.

Lemma preservation_from_pairs : (forall L M, exempt L M = false -> preserves L M) -> Preservation.
Proof.
  intros H L M e y b (x & a & A & E) B E' N. apply exempt_spec in N. apply (H L M N x y a b A B). now rewrite E.
Qed.

Lemma preservation_by_arguments all : for_each_label all (fun k a =>
  match a with ByStates s => preserves_by_states k s | ByPairs pairs => preserves_by_pairs k pairs end) = true -> Preservation.
Proof.
  intros H. apply preservation_from_pairs. intros L M. destruct (for_each_label_ok _ _ L H) as (k & [] & G);
    eauto using preserves_by_states_ok, preserves_by_pairs_ok.
Qed.

Lemma preservation_by_marks all :
  for_each_label all (fun k a L => match a with ByStates s => deletes k s L | ByPairs _ => false end) = true -> Preservation.
Proof.
  intros H. apply preservation_from_pairs. intros L M N. apply (for_each_label_ok _ _ M) in H as (k & [s|] & H); [|easy].
  apply (preserves_by_deletion k s _ _ H). intros ->. now rewrite exempt_itself in N.
Qed.

Lemma removal_by_arguments all : for_each_label all (fun k a L => (has_context L ||| (is_sound k &&& respects k (single L))) &&&
  match a with ByStates s => deletes k s L | ByPairs pairs => removes_by_pairs k pairs L end) = true -> Removal.
Proof.
  intros H L. assert (R : fronts_respect).
  { intros K. apply (for_each_label_ok _ _ K) in H as (k & a & H). split_tests.
    either H; [intros; now apply context_respects|]. split_tests. now apply (respects_ok k). }
  destruct (for_each_label_ok _ _ L H) as (k & [s|pairs] & G); split_tests;
    [now apply (removes_by_deletion k s)|now apply (removes_by_pairs_ok k pairs)].
Qed.

Transparent empty single concat name.

(* The evidence of the report. *)
Definition derivation_1 : derivation := Derivation [] (App 0 [Var 0; App 1 []]) [
  (Some 0, Var 0)].
Definition derivation_2 : derivation := Derivation [] (App 0 [App 1 []; Var 0]) [
  (Some 0, Var 0)].
Definition certificate_3 : certificate := Leaf false [].
Definition toolkit_4 : toolkit := Toolkit [renamed derivation_1 [6; 0] [1]; renamed derivation_2 [6; 0] [0]] [Goal (Call (Var 0) (App 0 []), Var 0) false certificate_3;
  Goal (Call (App 0 []) (Var 0), Var 0) false certificate_3] [].
Definition derivation_5 : derivation := Derivation [] (App 0 [App 0 [Var 0; Var 1]; Var 2]) [
  (Some 0, App 0 [Var 0; App 0 [Var 1; Var 2]])].
Definition toolkit_6 : toolkit := Toolkit [renamed derivation_5 [6] [2]] [Goal (Call (Call (Var 0) (Var 1)) (Var 2), Call (Var 0) (Call (Var 1) (Var 2))) false certificate_3] [].
Definition toolkit_7 : toolkit := Toolkit [] [] [].
Definition model_8 : model := Model 2 (Rows [Entry 0; Entry 1; Entry 0; Entry 0; Entry 0; Entry 2; Rows [Rows [Entry 0; Entry 1; Entry 2]; Entry 1; Entry 2]; Entry 2; Entry 2]).
Definition model_9 : model := Model 2 (Rows [Entry 0; Entry 0; Entry 1; Entry 0; Entry 0; Entry 2; Rows [Rows [Entry 0; Entry 1; Entry 2]; Entry 1; Entry 2]; Entry 2; Entry 2]).
Definition model_10 : model := Model 2 (Rows [Entry 0; Entry 0; Entry 0; Entry 1; Entry 2; Entry 2; Rows [Rows [Entry 0; Entry 1; Entry 2]; Entry 1; Entry 2]; Entry 2; Entry 2]).
Definition model_11 : model := Model 2 (Rows [Entry 0; Entry 0; Entry 0; Entry 1; Entry 2; Entry 1; Rows [Rows [Entry 0; Entry 1; Entry 2]; Entry 1; Entry 2]; Entry 1; Entry 1]).
Definition model_12 : model := Model 2 (Rows [Entry 0; Entry 1; Entry 1; Entry 1; Entry 1; Entry 2; Rows [Rows [Entry 0; Entry 1; Entry 2]; Entry 1; Entry 2]; Entry 1; Entry 1]).
Definition states_13 : states := States model_8 [(App 6 [App 1 []; App 6 [Var 0; Var 2]], App 6 [Var 0; App 6 [App 1 []; Var 2]]); (App 6 [App 1 []; Var 1], Var 0); (Var 0, Var 0)] [1] [1] (Rows [Entry Undefined; Entry (App 0 []); Entry Undefined; Entry Undefined; Entry Undefined; Entry Undefined; Rows [Rows [Entry Undefined; Entry (App 6 [Var 0; Var 3]); Entry Undefined]; Entry (App 6 [Var 2; Var 1]); Entry Undefined]; Entry Undefined; Entry Undefined]) (Rows [Entry []; Entry []; Entry []; Entry []; Entry []; Entry []; Rows [Rows [Entry [App 6 [App 1 []; App 6 [App 6 [Var 0; Var 1]; Var 4]]; App 6 [App 1 []; App 6 [Var 0; App 6 [Var 1; Var 4]]]; App 6 [Var 0; App 6 [App 1 []; App 6 [Var 1; Var 4]]]; App 6 [Var 0; App 6 [Var 1; App 6 [App 1 []; Var 4]]]; App 6 [App 6 [Var 0; Var 1]; App 6 [App 1 []; Var 4]]]; Entry [App 6 [App 1 []; App 6 [Var 0; Var 3]]; App 6 [Var 0; App 6 [App 1 []; Var 3]]]; Entry []]; Entry []; Entry []]; Entry []; Entry []]).
Definition derivation_14 : derivation := Derivation [] (App 0 [App 1 []; App 0 [App 2 []; Var 0]]) [
  (Some 0, App 0 [App 2 []; Var 0]);
  (Some 1, App 0 [App 2 []; App 0 [App 1 []; Var 0]])].
Definition derivation_15 : derivation := Derivation [] (App 0 [App 1 []; App 2 []]) [
  (Some 0, App 1 [])].
Definition derivation_16 : derivation := Derivation [] (App 0 [App 1 []; App 0 [App 2 []; Var 0]]) [
  (Some 0, App 0 [App 0 [App 1 []; App 2 []]; Var 0]);
  (Some 1, App 0 [App 0 [App 2 []; App 1 []]; Var 0]);
  (Some 2, App 0 [App 2 []; App 0 [App 1 []; Var 0]])].
Definition toolkit_17 : toolkit := Toolkit [renamed derivation_14 [6; 0; 1] [0; 0]; renamed derivation_15 [6; 1; 0] [1];
  renamed derivation_16 [6; 2; 1] [2; 3; 2]; renamed derivation_16 [6; 3; 1] [2; 4; 2];
  renamed derivation_16 [6; 4; 1] [2; 5; 2]; renamed derivation_5 [6] [2]] [] [].
Definition states_18 : states := States model_9 [(App 6 [App 2 []; App 6 [Var 0; Var 2]], App 6 [Var 0; App 6 [App 2 []; Var 2]]); (App 6 [App 2 []; Var 1], Var 0); (Var 0, Var 0)] [1] [1] (Rows [Entry Undefined; Entry Undefined; Entry (App 0 []); Entry Undefined; Entry Undefined; Entry Undefined; Rows [Rows [Entry Undefined; Entry (App 6 [Var 0; Var 3]); Entry Undefined]; Entry (App 6 [Var 2; Var 1]); Entry Undefined]; Entry Undefined; Entry Undefined]) (Rows [Entry []; Entry []; Entry []; Entry []; Entry []; Entry []; Rows [Rows [Entry [App 6 [App 2 []; App 6 [App 6 [Var 0; Var 1]; Var 4]]; App 6 [App 2 []; App 6 [Var 0; App 6 [Var 1; Var 4]]]; App 6 [Var 0; App 6 [App 2 []; App 6 [Var 1; Var 4]]]; App 6 [Var 0; App 6 [Var 1; App 6 [App 2 []; Var 4]]]; App 6 [App 6 [Var 0; Var 1]; App 6 [App 2 []; Var 4]]]; Entry [App 6 [App 2 []; App 6 [Var 0; Var 3]]; App 6 [Var 0; App 6 [App 2 []; Var 3]]]; Entry []]; Entry []; Entry []]; Entry []; Entry []]).
Definition toolkit_19 : toolkit := Toolkit [renamed derivation_14 [6; 0; 2] [0; 0]; renamed derivation_15 [6; 2; 0] [1];
  renamed derivation_16 [6; 1; 2] [2; 3; 2]; renamed derivation_16 [6; 3; 2] [2; 7; 2];
  renamed derivation_16 [6; 4; 2] [2; 8; 2]; renamed derivation_5 [6] [2]] [] [].
Definition states_20 : states := States model_10 [(App 6 [App 3 []; App 6 [Var 0; Var 2]], App 6 [Var 0; App 6 [App 3 []; Var 2]]); (App 6 [App 3 []; Var 1], Var 0); (Var 0, Var 0)] [1] [1] (Rows [Entry Undefined; Entry Undefined; Entry Undefined; Entry (App 0 []); Entry Undefined; Entry Undefined; Rows [Rows [Entry Undefined; Entry (App 6 [Var 0; Var 3]); Entry Undefined]; Entry (App 6 [Var 2; Var 1]); Entry Undefined]; Entry Undefined; Entry Undefined]) (Rows [Entry []; Entry []; Entry []; Entry []; Entry []; Entry []; Rows [Rows [Entry [App 6 [App 3 []; App 6 [App 6 [Var 0; Var 1]; Var 4]]; App 6 [App 3 []; App 6 [Var 0; App 6 [Var 1; Var 4]]]; App 6 [Var 0; App 6 [App 3 []; App 6 [Var 1; Var 4]]]; App 6 [Var 0; App 6 [Var 1; App 6 [App 3 []; Var 4]]]; App 6 [App 6 [Var 0; Var 1]; App 6 [App 3 []; Var 4]]]; Entry [App 6 [App 3 []; App 6 [Var 0; Var 3]]; App 6 [Var 0; App 6 [App 3 []; Var 3]]]; Entry []]; Entry []; Entry []]; Entry []; Entry []]).
Definition toolkit_21 : toolkit := Toolkit [renamed derivation_14 [6; 0; 3] [0; 0]; renamed derivation_16 [6; 3; 1] [2; 4; 2];
  renamed derivation_16 [6; 3; 2] [2; 7; 2]; renamed derivation_15 [6; 3; 0] [1];
  renamed derivation_5 [6] [2]] [] [].
Definition states_22 : states := States model_11 [(App 6 [App 4 []; App 6 [Var 0; Var 2]], App 6 [Var 0; App 6 [App 4 []; Var 2]]); (Var 0, Var 0); (App 6 [App 4 []; Var 1], Var 0)] [2] [2] (Rows [Entry Undefined; Entry Undefined; Entry Undefined; Entry Undefined; Entry (App 0 []); Entry Undefined; Rows [Rows [Entry Undefined; Entry Undefined; Entry (App 6 [Var 0; Var 3])]; Entry Undefined; Entry (App 6 [Var 2; Var 1])]; Entry Undefined; Entry Undefined]) (Rows [Entry []; Entry []; Entry []; Entry []; Entry []; Entry []; Rows [Rows [Entry [App 6 [App 4 []; App 6 [App 6 [Var 0; Var 1]; Var 4]]; App 6 [App 4 []; App 6 [Var 0; App 6 [Var 1; Var 4]]]; App 6 [Var 0; App 6 [App 4 []; App 6 [Var 1; Var 4]]]; App 6 [Var 0; App 6 [Var 1; App 6 [App 4 []; Var 4]]]; App 6 [App 6 [Var 0; Var 1]; App 6 [App 4 []; Var 4]]]; Entry []; Entry [App 6 [App 4 []; App 6 [Var 0; Var 3]]; App 6 [Var 0; App 6 [App 4 []; Var 3]]]]; Entry []; Entry []]; Entry []; Entry []]).
Definition toolkit_23 : toolkit := Toolkit [renamed derivation_14 [6; 0; 4] [0; 0]; renamed derivation_16 [6; 4; 1] [2; 5; 2];
  renamed derivation_16 [6; 4; 2] [2; 8; 2]; renamed derivation_15 [6; 4; 0] [1];
  renamed derivation_5 [6] [2]] [] [].
Definition states_24 : states := States model_12 [(App 6 [App 5 []; App 6 [Var 0; Var 2]], App 6 [Var 0; App 6 [App 5 []; Var 2]]); (Var 0, Var 0); (App 6 [App 5 []; Var 1], Var 0)] [2] [2] (Rows [Entry Undefined; Entry Undefined; Entry Undefined; Entry Undefined; Entry Undefined; Entry (App 0 []); Rows [Rows [Entry Undefined; Entry Undefined; Entry (App 6 [Var 0; Var 3])]; Entry Undefined; Entry (App 6 [Var 2; Var 1])]; Entry Undefined; Entry Undefined]) (Rows [Entry []; Entry []; Entry []; Entry []; Entry []; Entry []; Rows [Rows [Entry [App 6 [App 5 []; App 6 [App 6 [Var 0; Var 1]; Var 4]]; App 6 [App 5 []; App 6 [Var 0; App 6 [Var 1; Var 4]]]; App 6 [Var 0; App 6 [App 5 []; App 6 [Var 1; Var 4]]]; App 6 [Var 0; App 6 [Var 1; App 6 [App 5 []; Var 4]]]; App 6 [App 6 [Var 0; Var 1]; App 6 [App 5 []; Var 4]]]; Entry []; Entry [App 6 [App 5 []; App 6 [Var 0; Var 3]]; App 6 [Var 0; App 6 [App 5 []; Var 3]]]]; Entry []; Entry []]; Entry []; Entry []]).
Definition toolkit_25 : toolkit := Toolkit [renamed derivation_14 [6; 0; 5] [0; 0]; renamed derivation_15 [6; 5; 0] [1];
  renamed derivation_5 [6] [2]] [] [].
Definition derivation_26 : derivation := Derivation [] (App 0 [App 0 [Var 0; Var 1]; App 0 [App 1 []; Var 2]]) [
  (Some 0, App 0 [Var 0; App 0 [Var 1; App 0 [App 1 []; Var 2]]])].
Definition derivation_27 : derivation := Derivation [] (App 0 [App 0 [Var 0; App 0 [App 1 []; Var 1]]; Var 2]) [
  (Some 0, App 0 [Var 0; App 0 [App 0 [App 1 []; Var 1]; Var 2]])].
Definition derivation_28 : derivation := Derivation [] (App 0 [App 0 [Var 0; App 0 [App 1 []; Var 1]]; App 0 [App 1 []; Var 2]]) [
  (Some 0, App 0 [Var 0; App 0 [App 0 [App 1 []; Var 1]; App 0 [App 1 []; Var 2]]])].
Definition derivation_29 : derivation := Derivation [] (App 0 [App 1 []; App 2 []]) [
  (Some 0, App 0 [App 1 []; App 0 [App 2 []; App 1 []]]);
  (Some 1, App 0 [App 2 []; App 1 []])].
Definition derivation_30 : derivation := Derivation [] (App 0 [App 1 []; App 0 [App 2 []; Var 0]]) [
  (Some 0, App 0 [App 2 []; Var 0])].
Definition toolkit_31 : toolkit := Toolkit [renamed derivation_14 [6; 0; 1] [0; 0]; renamed derivation_15 [6; 1; 0] [1];
  renamed derivation_16 [6; 2; 1] [2; 3; 2]; renamed derivation_16 [6; 3; 1] [2; 4; 2];
  renamed derivation_16 [6; 4; 1] [2; 5; 2]; renamed derivation_5 [6] [2];
  renamed derivation_2 [6; 0] [0]; renamed derivation_1 [6; 0] [1];
  renamed derivation_26 [6; 1] [2]; renamed derivation_27 [6; 1] [2];
  renamed derivation_28 [6; 1] [2]; renamed derivation_29 [6; 0; 2] [1; 0];
  renamed derivation_29 [6; 0; 3] [1; 0]; renamed derivation_29 [6; 0; 4] [1; 0];
  renamed derivation_30 [6; 0; 1] [0]] [] [].
Definition toolkit_32 : toolkit := Toolkit [renamed derivation_14 [6; 0; 2] [0; 0]; renamed derivation_15 [6; 2; 0] [1];
  renamed derivation_16 [6; 1; 2] [2; 3; 2]; renamed derivation_16 [6; 3; 2] [2; 7; 2];
  renamed derivation_16 [6; 4; 2] [2; 8; 2]; renamed derivation_5 [6] [2];
  renamed derivation_2 [6; 0] [0]; renamed derivation_1 [6; 0] [1];
  renamed derivation_26 [6; 2] [2]; renamed derivation_27 [6; 2] [2];
  renamed derivation_28 [6; 2] [2]; renamed derivation_29 [6; 0; 1] [1; 0];
  renamed derivation_29 [6; 0; 3] [1; 0]; renamed derivation_29 [6; 0; 4] [1; 0];
  renamed derivation_30 [6; 0; 2] [0]] [] [].
Definition toolkit_33 : toolkit := Toolkit [renamed derivation_14 [6; 0; 3] [0; 0]; renamed derivation_16 [6; 3; 1] [2; 4; 2];
  renamed derivation_16 [6; 3; 2] [2; 7; 2]; renamed derivation_15 [6; 3; 0] [1];
  renamed derivation_5 [6] [2]; renamed derivation_2 [6; 0] [0]; renamed derivation_1 [6; 0] [1];
  renamed derivation_26 [6; 3] [2]; renamed derivation_27 [6; 3] [2];
  renamed derivation_28 [6; 3] [2]; renamed derivation_29 [6; 0; 1] [1; 0];
  renamed derivation_29 [6; 0; 2] [1; 0]; renamed derivation_30 [6; 0; 3] [0]] [] [].
Definition toolkit_34 : toolkit := Toolkit [renamed derivation_14 [6; 0; 4] [0; 0]; renamed derivation_16 [6; 4; 1] [2; 5; 2];
  renamed derivation_16 [6; 4; 2] [2; 8; 2]; renamed derivation_15 [6; 4; 0] [1];
  renamed derivation_5 [6] [2]; renamed derivation_2 [6; 0] [0]; renamed derivation_1 [6; 0] [1];
  renamed derivation_26 [6; 4] [2]; renamed derivation_27 [6; 4] [2];
  renamed derivation_28 [6; 4] [2]; renamed derivation_29 [6; 0; 1] [1; 0];
  renamed derivation_29 [6; 0; 2] [1; 0]; renamed derivation_30 [6; 0; 4] [0]] [] [].
Definition toolkit_35 : toolkit := Toolkit [renamed derivation_14 [6; 0; 5] [0; 0]; renamed derivation_15 [6; 5; 0] [1];
  renamed derivation_5 [6] [2]; renamed derivation_2 [6; 0] [0]; renamed derivation_1 [6; 0] [1];
  renamed derivation_26 [6; 5] [2]; renamed derivation_27 [6; 5] [2];
  renamed derivation_28 [6; 5] [2]; renamed derivation_30 [6; 0; 5] [0]] [] [].
Definition model_36 : model := Model 3 (Rows [Entry 0; Entry 0; Entry 0; Entry 1; Entry 2; Entry 3; Rows [Rows [Entry 0; Entry 1; Entry 2; Entry 3]; Entry 1; Entry 2; Entry 3]; Entry 3; Entry 3]).

Theorem unit : Unit.
Proof. refine (unit_by_induction toolkit_4 _). by_computation. Qed.

Theorem associativity : Associativity.
Proof. refine (associativity_by_induction toolkit_6 _). by_computation. Qed.

Theorem congruence : Congruence.
Proof. refine (congruence_by_induction toolkit_7 _). by_computation. Qed.

(* substitution: eacheck finds it proved; it has no statement here *)

Theorem nonempty : Nonempty.
Proof. refine (nonempty_by_models [model_8; model_9; model_10; model_11; model_12] _). by_computation. Qed.

Theorem preservation : Preservation.
Proof. refine (preservation_by_arguments [(toolkit_17, ByStates states_13); (toolkit_19, ByStates states_18);
  (toolkit_21, ByStates states_20); (toolkit_23, ByStates states_22);
  (toolkit_25, ByStates states_24)] _). by_computation. Qed.

Theorem removal : Removal.
Proof. refine (removal_by_arguments [(toolkit_31, ByStates states_13); (toolkit_32, ByStates states_18);
  (toolkit_33, ByStates states_20); (toolkit_34, ByStates states_22);
  (toolkit_35, ByStates states_24)] _). by_computation. Qed.

Theorem uniqueness : Uniqueness.
Proof. refine (uniqueness_by_models [[]; [no_model]; [no_model; no_model]; [no_model; no_model; model_36];
  [no_model; no_model; no_model; no_model]] _). by_computation. Qed.

Theorem core_safe : Safe Core.
Proof. exact Evidence.core_safe. Qed.

Theorem lift_safe : Safe Lift.
Proof. exact Evidence.lift_safe. Qed.

Theorem erasure_safe : Safe Erasure.
Proof. exact Evidence.erasure_safe. Qed.

Theorem lift_erasure_safe : Safe LiftErasure.
Proof. exact Evidence.lift_erasure_safe. Qed.

Print Assumptions unit.
Print Assumptions associativity.
Print Assumptions congruence.
Print Assumptions nonempty.
Print Assumptions preservation.
Print Assumptions removal.
Print Assumptions uniqueness.
Print Assumptions core_safe.
Print Assumptions lift_safe.
Print Assumptions erasure_safe.
Print Assumptions lift_erasure_safe.
