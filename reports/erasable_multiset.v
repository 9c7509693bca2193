(* Erasable multisets: Only labels of different names swap; repetition counts.

   Written by eacheck for Coq 8.16. Safe says that no well-typed program gets stuck. Each theorem is
   about effects of every size, over all labels of a language. The algebra, the languages, the
   calculus and the statements come first.

   Theorem unit : Unit. It is about file_language.
   Theorem associativity : Associativity. It is about file_language.
   Theorem congruence : Congruence. It is about file_language.
   Theorem substitution : Substitution. It is about file_language.
   Theorem nonempty : Nonempty. It is about file_language.
   Theorem preservation : Preservation. It is about file_language.
   Theorem removal : Removal. It is about file_language.
   Theorem uniqueness : Uniqueness. It is about file_language.
   Theorem core_safe : Safe Core. It is about any_language.
   Theorem lift_safe : Safe Lift. It is about any_language.
   Theorem erasure_safe : Safe Erasure. It is about any_language.
   Theorem lift_erasure_safe : Safe LiftErasure. It is about any_language. *)

From Coq Require Import List Bool Arith Lia Wf_nat Eqdep_dec.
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
End Typelikes.

(* The algebra, for all labels. *)
Module Algebra.
Import Typelikes.

Notation Label_Exc := 0 (only parsing).
Notation Label_Choice := 1 (only parsing).
Notation Label_Writer := 2 (only parsing).
Notation Variable_ι1 := 3 (only parsing).
Notation Variable_ρ1 := 4 (only parsing).
Notation Variable_ρ2 := 5 (only parsing).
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
  closed_scope := None;
  all_names := None |}.

Definition any_language : language := {|
  polymorphic := [Typ; Lab; Eff];
  listed_names := [];
  shapes := None;
  closed_scope := None;
  all_names := None |}.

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
End Calculus.

(* Every closed program of the language that has the empty effect in this setting, with deep or
   shallow handlers, never gets stuck. *)
Definition Safe (s : setting) : Prop := Calculus.safe Algebra.effects (Algebra.language_of s) s.

Module Statements.
Import Typelikes Calculus.

(* The laws and the safety conditions of the paper, for the effects of a language. *)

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
End Statements.

(* All that follows is proof, which Coq checks. The theorems are at the end. *)

Module Theory.
Import Typelikes Calculus Statements.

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

(* What is in the language stays there, under the rules and under substitution. *)

Section Kinding.
Variables (effects : algebra) (programs : language).
Local Notation kinded := (kinded effects programs).
Local Notation in_language := (in_language effects programs).
Local Notation belongs := (belongs effects programs).

Lemma parts_in_language h Ss : in_language (Apply h Ss) -> Forall in_language Ss.
Proof. now inversion 1. Qed.

Lemma head_takes h Ss : in_language (Apply h Ss) -> takes effects programs h Ss.
Proof. now inversion 1. Qed.

Lemma variable_in_language k index : in_language (Var k index) -> In k (polymorphic programs).
Proof. now inversion 1. Qed.

Lemma label_cases L : kind_of L = Lab ->
  (exists index, L = Var Lab index) \/ exists l Ss, L = named l Ss.
Proof. destruct L as [k index | [] Ss |]; try easy; [cbn; intros -> |]; eauto. Qed.

Lemma kinded_belongs Delta T k :
  kinded Delta T k -> incl Delta (polymorphic programs) -> belongs k T.
Proof.
  assert (all : forall (P : Prop) Ss Ks, Forall2 (fun T k => P -> belongs k T) Ss Ks -> P ->
    Forall in_language Ss /\ map kind_of Ss = Ks).
  { intros P Ss Ks each true. induction each as [| ? ? ? ? [? <-] _ [? <-]]; auto. }
  induction 1 as [? ? ? found | ? ? ? ? ? _ each | ? ? ? ? ? _ each | ? ? ? _ each |
                 | ? ? ? ? _ from _ effect _ to | ? ? ? ? ? _ effect _ body]
    using kinded_induction; intros included; (split; [| reflexivity]).
  - apply Has_Var, included, (nth_error_In _ _ found).
  - destruct (all _ _ _ each included). now constructor.
  - destruct (all _ _ _ each included) as [? <-]. now constructor.
  - destruct (all _ _ _ each included). now constructor.
  - now constructor.
  - destruct from, effect, to; trivial. constructor; [cbn; congruence | auto].
  - destruct effect, body; auto using incl_cons. now constructor.
Qed.

Lemma concat_belongs a b c :
  concat effects programs (a, b, c) -> belongs Eff a /\ belongs Eff b /\ belongs Eff c.
Proof. inversion 1 as [? ? ? ? ? _ _ _ all]. rewrite Forall_forall in all. cbn in all. auto 8. Qed.

Lemma belongs_around F before a after :
  nth_error (nth F (constructors effects) []) (length before) = Some Eff ->
  belongs Eff (Apply (Constructor F) (before ++ a :: after)) ->
  belongs Eff a /\
  forall b, belongs Eff b -> belongs Eff (Apply (Constructor F) (before ++ b :: after)).
Proof.
  intros place [whole _]. pose proof (head_takes _ _ whole) as shape. cbn in shape.
  apply parts_in_language, Forall_app in whole as [earlier later].
  inversion_clear later as [| ? ? here rest].
  rewrite (nth_error_nth _ _ _ shape), map_app, nth_error_app2, map_length, Nat.sub_diag in place
    by now rewrite map_length.
  injection place as kind. split; [now split|]. intros b [member same].
  split; [constructor | reflexivity]; [| apply Forall_app; auto].
  cbn. rewrite shape, !map_app. cbn. congruence.
Qed.

Lemma equiv_belongs a b : equiv effects programs a b -> belongs Eff a <-> belongs Eff b.
Proof.
  induction 1 as [| | | | F before a b after _ inner place]; try tauto.
  split; intros [part around]%belongs_around; trivial; now apply around, inner.
Qed.

(** Substitution. *)

Local Notation is_substitution := (@is_substitution effects programs).

Lemma identity_is_substitution : is_substitution Var.
Proof. intros k index abstracted. split; now constructor. Qed.

(* An instance of a label of the language is one too. A closed scope may break this: if it lists
   only [Get Int], it has [Get a] but not [Get Bool]. *)
Definition labels_survive : Prop :=
  forall l Ss sigma, in_language (named l Ss) ->
    map kind_of (map (subst sigma) Ss) = map kind_of Ss ->
    has_label programs l (map (subst sigma) Ss).

Hypothesis survive : labels_survive.

(* For a class of substitutions that can go under a binder. It serves renamings, and then all. *)
Lemma belongs_subst_among (class : substitution -> Prop) :
  (forall sigma, class sigma -> is_substitution sigma /\ class (under 1 sigma)) ->
  forall T sigma, class sigma -> in_language T -> belongs (kind_of T) (subst sigma T).
Proof.
  intros closed T.
  induction T as [k index | h Ss each | k e A on_effect on_body] using typelike_induction;
    intros sigma member whole; destruct (closed _ member) as [keeps inside]; cbn [subst].
  - now apply keeps, (variable_in_language k index).
  - assert (Forall in_language (map (subst sigma) Ss) /\
            map kind_of (map (subst sigma) Ss) = map kind_of Ss) as [parts kinds].
    { apply parts_in_language in whole. rewrite Forall_forall in each, whole.
      rewrite Forall_map, Forall_forall, map_map.
      split; [| apply map_ext_in]; intros T part; apply each; auto. }
    split; [constructor; [| assumption] | now destruct h]. pose proof (head_takes _ _ whole) as fit.
    destruct h; cbn in *; rewrite ?kinds, ?map_map; auto. now destruct fit as [-> ?].
  - inversion_clear whole. destruct (on_effect _ inside), (on_body _ inside); trivial.
    split; constructor; congruence.
Qed.

Lemma belongs_subst sigma k T : is_substitution sigma -> belongs k T -> belongs k (subst sigma T).
Proof.
  intros keeps [member <-]. revert T sigma keeps member. apply belongs_subst_among.
  intros sigma keeps. split; [assumption|].
  intros k' [|index] abstracted; [now apply identity_is_substitution|]. rewrite under_one.
  destruct (keeps k' index abstracted) as [member kind]. rewrite <- kind at 1.
  unfold shift. rewrite rename_as_subst.
  apply (belongs_subst_among (fun tau => forall k index, exists other, tau k index = Var k other));
    [clear | eauto | assumption].
  intros tau renames. split.
  - intros k index. destruct (renames k index) as [other ->]. apply identity_is_substitution.
  - intros k [|index]; [now exists 0|]. rewrite under_one.
    destruct (renames k index) as [other ->]. now exists (S other).
Qed.

(* What gives values to the variables of Delta is a substitution, if it leaves the others alone. *)
Lemma substitution_of_values Delta (sigma : substitution) :
  (forall index k, nth_error Delta index = Some k -> belongs k (sigma k index)) ->
  exists theta, is_substitution theta /\
    forall T k, kinded Delta T k -> subst sigma T = subst theta T.
Proof.
  intros values.
  exists (fun k index => match nth_error Delta index with
                         | Some k' => if kind_eq_dec k' k then sigma k index else Var k index
                         | None => Var k index end).
  split.
  - intros k index variable%(identity_is_substitution k index).
    destruct (nth_error Delta index) as [k' |] eqn:found; [| assumption].
    destruct (kind_eq_dec k' k) as [-> |]; auto.
  - intros T k well_kinded. apply (subst_kinded_ext _ _ _ _ _ _ _ well_kinded).
    intros index k' ->. now destruct (kind_eq_dec k' k').
Qed.

Lemma comes_up_belongs k T : comes_up effects programs k T -> belongs k T.
Proof.
  induction 1 as [Delta T k sigma well_kinded included _ values].
  destruct (substitution_of_values _ _ values) as (theta & keeps & same).
  rewrite (same _ _ well_kinded). eauto using belongs_subst, kinded_belongs.
Qed.

End Kinding.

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
Local Notation in_language := (in_language effects programs).
Local Notation comes_up := (comes_up effects programs).

Definition has_variables (k : kind) : bool :=
  if in_dec kind_eq_dec k (polymorphic programs) then true else false.

Lemma variable_is_polymorphic index k : in_language (Var k index) -> has_variables k = true.
Proof. intros member%variable_in_language. unfold has_variables. now destruct (in_dec _ _ _). Qed.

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

(* Two instances of a typelike differ only where variables can stand. *)
Lemma instances_fit sigma tau T : (forall k index, kind_of (tau k index) = k) -> in_language T ->
  fits (argument_mask (subst tau T)) (encode (subst sigma T)) = true.
Proof.
  intros keeps_kinds.
  induction T as [k index | h Ss each |] using typelike_induction; intros well_kinded.
  - assert (free : has_variables (kind_of (tau k index)) = true).
    { rewrite keeps_kinds. eauto using variable_is_polymorphic. }
    cbn [subst]. destruct (tau k index); cbn [argument_mask]; now rewrite free.
  - cbn [subst argument_mask encode]. destruct (has_variables _); [reflexivity |].
    rewrite fits_apply, !map_map. apply pass_map. apply parts_in_language in well_kinded.
    rewrite Forall_forall in *. auto.
  - cbn. now destruct (has_variables Typ).
Qed.

Lemma label_is_possible sigma l Ss :
  in_language (named l Ss) -> is_possible (subst sigma (named l Ss)).
Proof.
  intros well_kinded. split; [cbn; eauto |].
  pose proof (parts_in_language _ _ _ _ well_kinded) as arguments.
  destruct (head_takes _ _ _ _ well_kinded) as (listed & shaped & closed & _).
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

Lemma admissible_label theta L :
  is_admissible theta -> belongs effects programs Lab L -> is_possible (subst theta L).
Proof.
  intros [_ labels] [member [[index ->] | (l & Ss & ->)]%label_cases];
    [apply labels | now apply label_is_possible].
Qed.

Lemma what_comes_up k T : comes_up k T -> kind_of T = k /\ (k = Lab -> is_possible T).
Proof.
  induction 1 as [Delta T k sigma well_kinded included _ values].
  destruct (kinded_belongs _ _ _ _ _ well_kinded included) as [whole _].
  destruct well_kinded; [now apply values | split; try easy ..].
  intros _. now apply label_is_possible.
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

Local Notation in_language := (in_language effects programs).

Lemma ground_without_variables T : has_no_variables = true -> in_language T -> is_ground T = true.
Proof.
  unfold has_no_variables. intros none.
  induction T as [k index | h Ss each |] using typelike_induction; intros member.
  - apply variable_in_language in member. now destruct (polymorphic programs).
  - apply parts_in_language in member. apply forallb_forall. rewrite Forall_forall in *. auto.
  - inversion member. now destruct (polymorphic programs).
Qed.

Lemma plain_is_ground T : in_language T -> is_plain (kind_of T) = true -> is_ground T = true.
Proof.
  destruct T as [[] index | [] Ss |]; try easy; intros member.
  - cbn. now rewrite (variable_is_polymorphic _ _ _ _ member).
  - now destruct (head_takes _ _ _ _ member) as [-> _].
Qed.

Lemma plain_arguments_are_ground l Ss : has_plain_arguments = true ->
  in_language (named l Ss) -> forallb is_ground Ss = true.
Proof.
  intros [none | plain]%orb_true_iff member.
  { now apply (ground_without_variables (named l Ss)). }
  destruct (head_takes _ _ _ _ member) as (_ & shaped & _). apply parts_in_language in member.
  destruct (shapes programs) as [all |]; [| easy]. rewrite forallb_forall in plain.
  specialize (plain _ (shaped all eq_refl)). rewrite forallb_forall in *.
  rewrite Forall_forall in member. auto using plain_is_ground, in_map.
Qed.

Variable theta : substitution.
Hypothesis keeps_kinds : forall k index, kind_of (theta k index) = k.

Lemma rigid_is_monomorphic T : is_rigid (encode T) = true -> has_variables (kind_of T) = false.
Proof. destruct T as [| [] |]; try easy; now intros [?%negb_true_iff _]%andb_true_iff. Qed.

Lemma rigid_was_ground T : in_language T ->
  is_rigid (encode (subst theta T)) = true -> is_ground T = true.
Proof.
  induction T as [k index | h Ss each |] using typelike_induction; intros well_kinded rigid.
  - apply rigid_is_monomorphic in rigid. cbn in rigid. rewrite keeps_kinds in rigid.
    now erewrite variable_is_polymorphic in rigid by eassumption.
  - assert (all : forallb is_rigid (map encode (map (subst theta) Ss)) = true ->
                  forallb is_ground Ss = true).
    { apply parts_in_language in well_kinded. rewrite Forall_forall in each, well_kinded.
      rewrite !forallb_forall. auto using in_map. }
    destruct h; apply andb_true_iff in rigid as [_ rigid]; try exact (all rigid).
    apply orb_true_iff in rigid as [plain | rigid]; [| exact (all rigid)].
    exact (plain_arguments_are_ground _ _ plain well_kinded).
  - easy.
Qed.

Lemma rigid_arguments_were_ground l Ss : in_language (named l Ss) ->
  has_plain_arguments || forallb is_rigid (map encode (map (subst theta) Ss)) = true ->
  forallb is_ground Ss = true.
Proof.
  intros well_kinded [plain | rigid]%orb_true_iff; [eauto using plain_arguments_are_ground |].
  apply parts_in_language in well_kinded. rewrite Forall_forall in well_kinded.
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

Variables (b : binding) (theta : substitution) (L : typelike).
Local Notation in_language := (in_language effects programs).
Local Notation belongs := (belongs effects programs).
Local Notation env := (environment_of L (substituted theta b)).

Hypothesis admissible : is_admissible programs theta.
Hypothesis sides_are_kinded : forall t, In t (sides (says one)) -> belongs Eff (instance b t).
Hypothesis guards_hold : forall g, In g (guards one) -> is_true_guard order b g.

Lemma place_in_language t : In t places -> in_language (instance b t).
Proof.
  intros (side & [well_kinded _]%sides_are_kinded & member)%in_flat_map. revert well_kinded member.
  induction side as [| | ? ts each | ? ts each] using template_induction;
    intros well_kinded [<- | member]; eauto; try easy;
    apply in_flat_map in member as (inner & within & member);
    apply parts_in_language in well_kinded; rewrite Forall_map in well_kinded;
    rewrite Forall_forall in each, well_kinded; eauto.
Qed.

Lemma kinds_in_sound ts Ks i k : map kind_of (map (instance b) ts) = Ks ->
  In (i, k) (kinds_in ts Ks) -> kind_of (value_at b i) = k.
Proof.
  intros <-. induction ts as [| t ts rest]; [easy |]. intros [first | later]%in_app_or; [| auto].
  destruct t; try easy. now destruct first as [[= <- <-] | []].
Qed.

Lemma known_kinds_sound i k : In (i, k) known_kinds -> kind_of (value_at b i) = k.
Proof.
  intros [side | [placed | guarded]%in_app_or]%in_app_or.
  - revert side. apply kinds_in_sound. rewrite map_map. apply map_ext_in, sides_are_kinded.
  - apply in_flat_map in placed as (t & well_kinded%place_in_language & member).
    destruct t as [| | | [| F | | |] ts]; try easy. revert member. apply kinds_in_sound.
    symmetry. exact (nth_error_nth _ _ _ (head_takes _ _ _ _ well_kinded)).
  - apply in_flat_map in guarded as ([] & holding%guards_hold & member); try easy.
    now destruct member as [[= <- <-] | []].
Qed.

Lemma is_of_kind_sound test i : is_of_kind test i = true ->
  exists k, belongs k (value_at b i) /\ test k = true.
Proof.
  intros [(t & place & same)%existsb_exists ([j k] & known & passes)%existsb_exists]%andb_true_iff.
  destruct t as [i' | | |]; try easy. apply Nat.eqb_eq in same as ->.
  apply andb_true_iff in passes as [same%Nat.eqb_eq passes]. cbn in same. subst j.
  apply place_in_language in place. apply known_kinds_sound in known. now exists k.
Qed.

Lemma label_variable_is_kinded i : is_label_variable i = true -> belongs Lab (value_at b i).
Proof. now intros ([] & ? & ?)%is_of_kind_sound. Qed.

Lemma variables_stand : stands_for variable_pattern L (substituted theta b).
Proof.
  intros i. unfold variable_pattern. destruct (is_label_variable i) eqn:label; [| reflexivity].
  apply label_variable_is_kinded, (admissible_label _ _ theta) in label; try assumption.
  destruct label as [(l & Ss & same) _]. cbn. now rewrite same.
Qed.

Lemma fill_template t : fill env (pattern_of t) = encode (subst theta (instance b t)).
Proof. rewrite subst_instance. apply fill_pattern_of, variables_stand. Qed.

Section Known.
Variable known : knowledge.
Hypothesis agreeing : agrees_with order env known.

Lemma rigid_in_sound p : is_rigid_in known p = true -> is_rigid programs (fill env p) = true.
Proof. intros rigid%(rigid_fill _ env). now rewrite fill_resolve in rigid by apply agreeing. Qed.

Lemma ground_arguments_sound p l Ss : in_language (named l Ss) ->
  fill env p = Node Of_Arguments (map encode (map (subst theta) Ss)) ->
  had_ground_arguments known p = true -> forallb is_ground Ss = true.
Proof.
  intros well_kinded stands checked.
  apply (rigid_arguments_were_ground _ _ theta (proj1 admissible) _ _ well_kinded).
  apply orb_true_iff in checked as [-> | rigid%rigid_in_sound]; [reflexivity |].
  rewrite stands in rigid. auto with bool.
Qed.

Lemma ground_value_sound i : was_ground_value known i = true -> is_ground (value_at b i) = true.
Proof.
  intros [(k & [well_kinded <-] & reason)%is_of_kind_sound | no_variable]%orb_true_iff.
  - rewrite !orb_true_iff in reason. destruct reason as [[plain | none] | rigid%rigid_in_sound].
    + eauto using plain_is_ground.
    + eauto using ground_without_variables.
    + rewrite variables_stand in rigid.
      apply (rigid_was_ground effects programs theta (proj1 admissible)); eauto.
  - rewrite !andb_true_iff in no_variable.
    destruct no_variable as [[[label kind]%label_variable_is_kinded guarded] arguments].
    apply existsb_exists in guarded as ([| | | [] j | |] & holding%guards_hold & same); try easy.
    apply Nat.eqb_eq in same as ->. cbn in holding.
    destruct (label_cases _ kind) as [[index value] | (l & Ss & value)];
      rewrite value in *; [easy |].
    refine (ground_arguments_sound _ _ _ label _ arguments). cbn. now rewrite value.
Qed.

Lemma ground_list_sound i : was_ground_list known i = true ->
  forallb is_ground (list_at b i) = true.
Proof.
  intros [(t & well_kinded%place_in_language & same)%existsb_exists arguments]%andb_true_iff.
  destruct t; try easy. apply Nat.eqb_eq in same as ->.
  now refine (ground_arguments_sound _ _ _ well_kinded _ arguments).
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
  - apply orb_true_iff in applying as [(k & [well_kinded <-] & never)%is_of_kind_sound | ground].
    + destruct (value_at b i); try easy. cbn in never.
      now erewrite variable_is_polymorphic in never by eassumption.
    + apply ground_value_sound in ground; [now destruct (value_at b i) | assumption].
  - apply ground_list_sound in applying; [| assumption]. now destruct (list_at b i) as [| [] []].
Qed.

Proposition equation_is_kept : Forall (is_kept order env) of_equation.
Proof.
  apply Forall_app. split; apply Forall_flat_map, Forall_forall; [auto using guard_is_kept |].
  intros p [(t & <- & well_kinded%place_in_language)%in_map_iff label]%nodup_In%filter_In.
  apply (language_is_kept _ _ _ _ _ (fill_template t)), (admissible_label effects); trivial.
  destruct (label_pattern_is_named _ _ _ label (fill_template t)) as (l & Ss & value).
  split; [assumption |].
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
Variable theta : substitution.
Hypothesis admissible : is_admissible programs theta.

Lemma instance_is_true said : is_instance effects (equations data) said ->
  Forall (belongs effects programs Eff) (sides said) ->
  is_true_claim (map_claim (subst theta) said).
Proof.
  intros (one & b & member & -> & guarded) well_kinded.
  rewrite sides_map_claim, Forall_map in well_kinded. rewrite Forall_forall in guarded, well_kinded.
  replace (map_claim _ _) with (map_claim (instance (substituted theta b)) (says one)).
  - pose proof checked as all. apply andb_true_iff in all as [_ all]. rewrite forallb_forall in all.
    apply equation_goal_sound; [now apply (variables_stand _ programs) |].
    now apply (goal_is_reached _ _ _ (all one member)), equation_is_kept.
  - destruct (says one) as [| inner [[] ?]]; cbn; rewrite !subst_instance; f_equal.
    rewrite map_map. apply map_ext. intros [[] ?]. cbn. now rewrite !subst_instance.
Qed.

Lemma equiv_keeps_value a b :
  equiv effects programs a b -> value (subst theta a) = value (subst theta b).
Proof.
  induction 1 as [a b ruled | | | | F before a b after _ same place]; try congruence.
  - apply (instance_is_true (Rewrites a b)); [now apply described | cbn; auto].
  - cbn [subst value_of]. rewrite !map_app. cbn [map]. rewrite same. do 3 f_equal.
    apply select_around_effect. now rewrite !map_length.
Qed.

Lemma concat_is_respected : forall one,
  concat effects programs one -> is_respected (map_call (subst theta) one).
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
  intros [Delta sigma x y z closing (all & whole & joined & equivalent)].
  destruct (closing_extends _ _ _ _ _ possible closing) as (theta & admissible & same).
  rewrite Forall_forall in all.
  rewrite (same x Eff), (same y Eff), (same z Eff) by auto with datatypes. cbn.
  rewrite <- (equiv_keeps_value theta admissible _ _ equivalent).
  now apply (concat_is_respected theta admissible (x, y, whole)).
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

(* Whether a typelike is in the language can be decided. *)

Lemma test_equal_exact {X} eq_dec (x y : X) : test_equal eq_dec x y = true <-> x = y.
Proof. unfold test_equal. now destruct (eq_dec x y). Qed.

Lemma test_member_exact {X} eq_dec (x : X) all : test_member eq_dec x all = true <-> In x all.
Proof. unfold test_member. now destruct (in_dec eq_dec x all). Qed.

Fixpoint has_no_binder (T : typelike) : bool :=
  match T with Var _ _ => true | Apply _ Ss => forallb has_no_binder Ss | Poly _ _ _ => false end.

Section Matching.
Variable sigma : substitution.
Hypothesis keeps_kinds : forall k index, kind_of (sigma k index) = k.

Lemma standing_for_parts k index h Ss :
  standing_for k index (Apply h Ss) (subst sigma (Apply h Ss)) =
  flat_map (fun T => standing_for k index T (subst sigma T)) Ss.
Proof. cbn. induction Ss as [| T Ss rest]; cbn; now rewrite ?rest. Qed.

Lemma standing_for_is_right k index T U :
  In U (standing_for k index T (subst sigma T)) -> U = sigma k index.
Proof.
  induction T as [k' other | h Ss each |] using typelike_induction; [| | easy].
  - cbn. rewrite keeps_kinds. destruct (Nat.eqb_spec index other) as [<- |]; [| easy].
    unfold test_equal. destruct (kind_eq_dec k' k) as [-> |]; [now intros [] | easy].
  - rewrite standing_for_parts, in_flat_map. rewrite Forall_forall in each.
    intros (T & member & found). eauto.
Qed.

Lemma matcher_is_right T : has_no_binder (subst sigma T) = true ->
  subst (matcher T (subst sigma T)) T = subst sigma T.
Proof.
  enough (general : forall tau,
    (forall k index U, In U (standing_for k index T (subst sigma T)) ->
       tau k index = sigma k index) ->
    has_no_binder (subst sigma T) = true -> subst tau T = subst sigma T).
  { apply general. intros k index U found. unfold matcher.
    pose proof (standing_for_is_right k index T) as right.
    destruct (standing_for _ _ _ _) as [| first others]; [easy |]. cbn.
    rewrite (right first), keeps_kinds by now left. now destruct (kind_eq_dec k k). }
  intros tau. induction T as [k index | h Ss each |] using typelike_induction; [| | easy];
    intros agree plain.
  - apply (agree k index (sigma k index)). cbn.
    rewrite Nat.eqb_refl, (proj2 (test_equal_exact _ _ _) (keeps_kinds k index)). now left.
  - cbn in plain |- *. f_equal. apply map_ext_in. intros T member.
    rewrite Forall_forall in each. rewrite forallb_forall in plain. apply each; auto using in_map.
    intros k index U found. apply (agree k index U). rewrite standing_for_parts, in_flat_map. eauto.
Qed.
End Matching.

Section Membership.
Variables (effects : algebra) (programs : language).
Local Notation in_language := (in_language effects programs).

Fixpoint test_language (T : typelike) : bool :=
  match T with
  | Var k _ => test_member kind_eq_dec k (polymorphic programs)
  | Apply h Ss => test_head effects programs h Ss && forallb test_language Ss
  | Poly k e A =>
      test_member kind_eq_dec k (polymorphic programs) && test_equal kind_eq_dec (kind_of e) Eff &&
      test_equal kind_eq_dec (kind_of A) Typ && test_language e && test_language A
  end.

Definition test_belongs (k : kind) (T : typelike) : bool :=
  test_language T && test_equal kind_eq_dec (kind_of T) k.

Lemma test_head_takes h Ss : test_head effects programs h Ss = true -> takes effects programs h Ss.
Proof.
  destruct h as [l | F | | |]; cbn [test_head takes]; try apply test_equal_sound.
  - apply test_label_sound.
  - destruct (nth_error _ F); [now intros ->%test_equal_sound | easy].
  - now intros [?%test_equal_sound%map_eq_nil ?%Nat.ltb_lt]%andb_prop.
Qed.

Lemma test_language_sound T : test_language T = true -> in_language T.
Proof.
  induction T as [| h Ss each |] using typelike_induction; cbn [test_language];
    rewrite ?andb_true_iff, ?test_member_exact, ?test_equal_exact; intros tested; constructor;
    try tauto; [now apply test_head_takes |].
  rewrite forallb_forall, Forall_forall in *. destruct tested. auto.
Qed.

Lemma test_belongs_sound k T : test_belongs k T = true -> belongs effects programs k T.
Proof. now intros [?%test_language_sound ?%test_equal_sound]%andb_prop. Qed.

(* A file can write no binder in a label. *)
Definition lists_plain_labels : bool :=
  match closed_scope programs with Some all => forallb has_no_binder all | None => true end.

Hypothesis plain : lists_plain_labels = true.

Lemma test_label_complete l Ss : has_label programs l Ss -> test_label programs l Ss = true.
Proof.
  intros (listed & shaped & closed & known). unfold test_label, lists_plain_labels in *.
  rewrite !andb_true_iff. repeat split.
  - apply forallb_forall. intros [m shape] member. cbn.
    destruct (Nat.eqb_spec m l) as [-> |]; [apply test_equal_exact; auto | reflexivity].
  - destruct (shapes programs); [apply test_member_exact |]; auto.
  - destruct (closed_scope programs) as [all |]; [| reflexivity]. rewrite forallb_forall in plain.
    destruct (closed all eq_refl) as (sigma & keeps_kinds & member). apply existsb_exists.
    eexists. split; [exact member |]. rewrite matcher_is_right, test_member_exact; auto.
  - destruct (all_names programs); [apply test_member_exact |]; auto.
Qed.

Lemma test_language_complete T : in_language T -> test_language T = true.
Proof.
  induction T as [| h Ss each |] using typelike_induction;
    inversion_clear 1 as [| ? ? fit parts |]; cbn [test_language];
    rewrite ?andb_true_iff, ?test_member_exact, ?test_equal_exact; try tauto.
  split; [| rewrite forallb_forall, Forall_forall in *; auto].
  destruct h; cbn [test_head takes] in *; try now apply test_equal_exact.
  - now apply test_label_complete.
  - rewrite fit. now apply test_equal_exact.
  - destruct fit as [-> exists_%Nat.ltb_lt]. now rewrite exists_.
Qed.

Lemma test_belongs_exact k T : test_belongs k T = true <-> belongs effects programs k T.
Proof.
  split; [apply test_belongs_sound |]. intros [member%test_language_complete kind].
  unfold test_belongs. now rewrite member, (proj2 (test_equal_exact _ _ _) kind).
Qed.
End Membership.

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

Definition are_effects : list typelike -> bool := forallb (test_belongs effects programs Eff).

Lemma are_effects_sound all : are_effects all = true -> Forall (belongs effects programs Eff) all.
Proof.
  unfold are_effects. rewrite forallb_forall, Forall_forall. auto using test_belongs_sound.
Qed.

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

Lemma exchange_equiv path new old : equiv old new ->
  forall a b, exchange path new a = Some (old, b) -> equiv a b.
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

Lemma equiv_by_step path new old a b c : exchange path new a = Some (old, b) ->
  are_effects [old; new] = true ->
  rule effects old new \/ rule effects new old -> equiv b c -> equiv a c.
Proof.
  intros exchanged both%are_effects_sound related. rewrite Forall_forall in both.
  apply By_Transitivity. revert exchanged. apply exchange_equiv.
  destruct related; [| apply By_Symmetry]; apply By_Rule; auto with datatypes.
Qed.

Lemma concat_by_case number inner a b c : case effects number inner (a, b, c) ->
  (forall earlier inner' c', case effects earlier inner' (a, b, c') -> number <= earlier) ->
  Forall concat inner -> are_effects [a; b; c] = true -> concat (a, b, c).
Proof.
  intros matches first calls kinds%are_effects_sound. apply (By_Case _ _ number inner); auto.
  intros earlier inner' c' less later%first. lia.
Qed.

Lemma joins_by_derivation Delta a b whole c : concat (a, b, whole) ->
  test_kinds Delta [a; b; c] [Eff; Eff; Eff] = true -> equiv whole c ->
  joins effects programs Delta a b c.
Proof.
  intros joined kinds%test_kinds_sound derived. split; [| eauto].
  repeat match goal with all : Forall2 _ (_ :: _) _ |- _ => inversion_clear all end. auto.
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
Definition at_top : list nat := [].

(* Leaves the derivation. *)
Ltac concatenate := eapply joins_by_derivation; [evaluate_concat | by_evaluation |].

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

(* The paper's theorem that its laws and safety conditions make a setting safe. *)

Section Presented.
Context {effects : algebra} {programs : language} (P : presentation effects programs).

Lemma written_belongs k (x : Member P k) : belongs effects programs k (written x).
Proof. apply (all_members _ _ P). eauto. Qed.

Lemma member_eq_dec k (x y : Member P k) : x = y \/ x <> y.
Proof.
  destruct (typelike_eq_dec (written x) (written y)) as [?%written_once |]; [auto |].
  right. congruence.
Qed.

Lemma is_below_nil l m : is_below [] l m = true -> l = m.
Proof. unfold is_below. cbn. rewrite orb_false_r. apply Nat.eqb_eq. Qed.

Lemma sublabel_nil L M : sublabel [] L M <-> L = M.
Proof. split; [intros [| (? & ? & ? & ? & ? & ?%is_below_nil)]; congruence | now left]. Qed.

Lemma unrelated_exact L M :
  unrelated P L M <-> ~ sublabel (sublabels effects) (written L) (written M).
Proof.
  pose proof (order_is _ _ P L M) as order. unfold unrelated. destruct (sublabels effects).
  - rewrite sublabel_nil. pose proof (written_once _ _ P _ L M). intuition congruence.
  - now rewrite <- order, not_true_iff_false.
Qed.

Record obeys_laws : Prop := {
  obeys_unit : Unit P;
  obeys_associativity : Associativity P;
  obeys_congruence : Congruence P;
  obeys_substitution : Substitution P }.

Record meets_conditions (s : setting) : Prop := {
  meets_nonempty : Nonempty P;
  meets_preservation : Preservation P;
  meets_removal : has_lifts s = true -> Removal P;
  meets_uniqueness : is_erased s = true -> Uniqueness P;
  meets_no_sublabels : s = Core \/ sublabels effects = [] }.

Variable s : setting.
Hypothesis survive : labels_survive effects programs.
Hypothesis laws : obeys_laws.
Hypothesis conditions : meets_conditions s.
Local Notation label := (Member P Lab).
Local Notation eff := (Member P Eff).
Local Notation single := (the_single P).
Local Notation concat := (the_concat P).
Local Notation equivalent := (equivalent P).
Local Notation has_first L := (below P (single L)).
Local Notation is_caught := (is_caught effects s).
Local Notation allows := (allows effects programs s).

(** Effects are a partial monoid. *)

(* a ⊙ b ~ c *)
Definition make (a b c : eff) := exists whole, concat a b = Some whole /\ equivalent whole c.

Lemma make_agrees a b c : make a b c <-> agree P (concat a b) (Some c).
Proof.
  unfold make. destruct (concat a b); cbn; split; eauto; try easy; now intros (? & [= ->] & ?).
Qed.

Lemma agree_symmetric x y : agree P x y -> agree P y x.
Proof. destruct x, y; trivial. apply By_Symmetry. Qed.

Lemma agree_transitive x y z : agree P x y -> agree P y z -> agree P x z.
Proof. destruct x, y, z; try easy. apply By_Transitivity. Qed.

Lemma make_exactly a b c : concat a b = Some c -> make a b c.
Proof. exists c. split; [assumption | apply By_Reflexivity]. Qed.

Lemma make_result a b c c' : make a b c -> equivalent c c' -> make a b c'.
Proof. rewrite !make_agrees. apply (agree_transitive _ (Some c) (Some c')). Qed.

Lemma make_right a b b' c : make a b c -> equivalent b' b -> make a b' c.
Proof.
  rewrite !make_agrees. intros joined [_ same]%(obeys_congruence laws _ _ a).
  now apply (agree_transitive _ _ _ same).
Qed.

Lemma make_associate a b c ab whole : make a b ab -> make ab c whole ->
  exists bc, make b c bc /\ make a bc whole.
Proof.
  intros (exact & first & [same _]%(obeys_congruence laws _ _ c)) second%make_agrees.
  pose proof (agree_symmetric _ _ (obeys_associativity laws a b c)) as regrouped.
  rewrite first in regrouped.
  pose proof (agree_transitive _ _ _ regrouped (agree_transitive _ _ _ same second)) as joined.
  destruct (concat b c) as [bc |] eqn:later; [| easy].
  exists bc. split; [now apply make_exactly | now apply make_agrees].
Qed.

Lemma fact_makes a b c : fact effects programs a b c ->
  exists x y z, written x = a /\ written y = b /\ written z = c /\ make x y z.
Proof.
  intros [Delta sigma x y z [_ instances] (all & whole & joined & same)].
  destruct (substitution_of_values effects programs Delta sigma) as (theta & keeps & alike);
    [auto using comes_up_belongs |].
  rewrite Forall_forall in all.
  rewrite (alike x Eff), (alike y Eff), (alike z Eff) by auto with datatypes.
  assert (both : forall T, belongs effects programs Eff T ->
    exists e e' : eff, written e = T /\ turns P theta e e').
  { intros T member. destruct (proj1 (all_members _ _ P _ _) member) as [e <-].
    apply (belongs_subst _ _ survive theta), (all_members _ _ P) in member as [e' ?];
      [now exists e, e' | assumption]. }
  destruct (concat_belongs _ _ _ _ _ joined) as (first & second & result).
  destruct (both x first) as (ex & ex' & <- & on_x), (both y second) as (ey & ey' & <- & on_y).
  destruct (both z) as (ez & ez' & <- & on_z); [now apply (equiv_belongs _ _ _ _ same) |].
  destruct (both whole result) as (ew & ew' & <- & on_whole).
  exists ex', ey', ez'. repeat split; auto. apply make_result with ew'.
  - apply make_agrees, (proj2 (obeys_substitution laws theta ex ey _ _ keeps on_x on_y) ew);
      [now apply concat_is | assumption].
  - now apply (obeys_substitution laws theta ew ez).
Qed.

Lemma fact_of_label M a b : comes_up effects programs Lab M ->
  fact effects programs (Typelikes.single effects M) a b ->
  exists L x y, written L = M /\ written x = a /\ written y = b /\ make (single L) x y.
Proof.
  intros [L <-]%(comes_up_belongs _ _ survive)%(all_members _ _ P).
  intros (first & x & y & one & ? & ? & joined)%fact_makes.
  rewrite <- single_is in one. apply written_once in one as ->. now exists L, x, y.
Qed.

Lemma has_first_later L M e e' : has_first L e -> make (single M) e' e ->
  ~ sublabel (sublabels effects) (written L) (written M) -> has_first L e'.
Proof.
  intros first (m & joined & same) other%unrelated_exact.
  now apply (meets_preservation _ conditions L M e e' m).
Qed.

(** Labels. *)

Lemma sublabel_is_caught l Ss M :
  sublabel (sublabels effects) (named l Ss) M -> is_caught (named l Ss) M = true.
Proof.
  intros above. destruct (catches_reflect effects s (named l Ss) M) as [|[]]; trivial.
  destruct above as [<- | (? & m & ? & [= <- <-] & -> & ?)].
  - exists l, Ss, l, Ss. unfold is_below. rewrite Nat.eqb_refl. auto.
  - exists l, Ss, m, Ss. auto.
Qed.

Lemma caught_catches L M : is_caught L M = true -> catches effects s L M.
Proof. now destruct (catches_reflect effects s L M). Qed.

(* Two labels that both come first have the same arguments, if they could catch one call. *)
Lemma caught_arguments L (M N : label) e :
  is_caught L (written M) = true -> is_caught L (written N) = true ->
  has_first M e -> has_first N e -> arguments_of (written M) = arguments_of (written N).
Proof.
  intros (l & Ss & m & Ts & -> & M_is & ordered & first)%caught_catches.
  intros (? & ? & n & Us & [= <- <-] & N_is & ordered' & second)%caught_catches.
  destruct (is_erased s) eqn:erased; [|rewrite M_is, N_is; cbn; destruct first, second; congruence].
  destruct (meets_no_sublabels _ conditions) as [core | none]; [now rewrite core in erased|].
  rewrite none in *. apply is_below_nil in ordered as <-, ordered' as <-. intros one other.
  rewrite (meets_uniqueness _ conditions erased M N e); trivial.
  unfold same_name, name. now rewrite M_is, N_is.
Qed.

Section Called.
Variables (L : label) (l : nat) (Ss : list typelike).
Hypothesis L_is : written L = named l Ss.

Lemma above_is_caught M :
  sublabel (sublabels effects) (written L) M -> is_caught (written L) M = true.
Proof. rewrite L_is. apply sublabel_is_caught. Qed.

(** Without lifts, an effect that has L first is allowed only where L is served. *)

Lemma served_without_lifts nest T : has_lifts s = false -> allows nest T ->
  forall e, written e = T -> has_first L e -> serves effects s nest (written L) = true.
Proof.
  intros no_lifts allowed.
  induction allowed as [| ? ? ? ? _ IH (x & y & z & <- & <- & <- & joined)%fact_makes
                       | nest M' outer inner _ IH handled given |];
    intros e same first; [| | | congruence].
  - rewrite <- (empty_is _ _ P) in same. apply written_once in same as ->.
    now apply (meets_nonempty _ conditions) in first.
  - apply written_once in same as ->. destruct first as (? & first).
    destruct (make_associate _ _ _ _ _ first joined) as (rest' & _ & ?).
    apply (IH z); [reflexivity | now exists rest'].
  - destruct (fact_of_label _ _ _ handled given) as (M & x & y & <- & <- & <- & joined).
    apply written_once in same as ->.
    unfold serves. cbn [in_force]. destruct (is_caught (written L) (written M)) eqn:caught.
    + unfold same_arguments. destruct list_eq_dec as [|[]]; trivial.
      apply (caught_arguments (written L) L M y); trivial; [| now exists x].
      apply above_is_caught. now left.
    + apply (IH x eq_refl), (has_first_later _ _ _ _ first joined).
      intros ?%above_is_caught. congruence.
Qed.

(** With lifts, the labels in front of an allowed effect are the first handlers in force.
    [in_front] stands for the paper's Label Inclusion. *)

(* ⌈L1⌉ ⊙ (... ⊙ (⌈Ln⌉ ⊙ rest)) ~ e *)
Fixpoint in_front (Ls : list label) (rest e : eff) : Prop :=
  match Ls with
  | [] => equivalent rest e
  | M :: Ls => exists e', make (single M) e' e /\ in_front Ls rest e'
  end.

Lemma in_front_prefix Ls rest : forall e,
  in_front Ls rest e <-> exists c, prefix P Ls rest = Some c /\ equivalent c e.
Proof.
  induction Ls as [| M Ls IH]; intros e; cbn; split; eauto.
  - now intros (? & [= <-] & ?).
  - intros (e' & joined & (c & -> & same)%IH). now apply (make_right _ _ _ _ joined).
  - destruct (prefix P Ls rest) as [c |]; [| now intros (? & ? & _)]. exists c. split; trivial.
    apply IH. exists c. split; [reflexivity | apply By_Reflexivity].
Qed.

Lemma in_front_result Ls rest e e' : in_front Ls rest e -> equivalent e e' -> in_front Ls rest e'.
Proof.
  destruct Ls; [apply By_Transitivity|]. intros (? & ? & ?) ?. cbn. eauto using make_result.
Qed.

Lemma in_front_app Ls Ms rest middle : in_front Ms rest middle ->
  forall e, in_front Ls middle e -> in_front (Ls ++ Ms) rest e.
Proof.
  intros later. induction Ls; intros e; [now apply in_front_result|].
  intros (? & ? & ?). cbn. eauto.
Qed.

Lemma in_front_make Ls rest b : forall a c, in_front Ls rest a -> make a b c ->
  exists rest', in_front Ls rest' c.
Proof.
  induction Ls as [|M Ls IH]; intros a c front joined; [exists c; apply By_Reflexivity |].
  destruct front as (a' & first & front).
  destruct (make_associate _ _ _ _ _ first joined) as (c' & later & ?).
  destruct (IH _ _ front later) as [rest' ?]. exists rest'. cbn. eauto.
Qed.

Lemma in_front_one M rest e : make (single M) rest e -> in_front [M] rest e.
Proof. exists rest. split; [assumption | apply By_Reflexivity]. Qed.

Hypothesis lifts : has_lifts s = true.

Lemma in_front_removal M Ls e1 e2 e :
  make (single M) e1 e -> in_front (Ls ++ [M]) e2 e -> ~ In M Ls -> in_front Ls e2 e1.
Proof.
  intros (a & joined & first) (b & prefixed & second%By_Symmetry)%in_front_prefix absent.
  destruct (meets_removal _ conditions lifts M Ls e1 e2 a b) as (c & ? & ?%By_Symmetry); trivial.
  - exact (By_Transitivity _ _ _ _ _ first second).
  - apply in_front_prefix. now exists c.
Qed.

Lemma lifts_lack_sublabels : sublabels effects = [].
Proof.
  destruct (meets_no_sublabels _ conditions) as [core|]; [now rewrite core in lifts | easy].
Qed.

Definition catching (Ls : list label) := filter (is_caught (written L)) (map written Ls).

Lemma catching_app Ls Ms : catching (Ls ++ Ms) = catching Ls ++ catching Ms.
Proof. unfold catching. now rewrite map_app, filter_app. Qed.

Lemma caught_same (M N : label) e :
  is_caught (written L) (written M) = true -> is_caught (written L) (written N) = true ->
  has_first M e -> has_first N e -> M = N.
Proof.
  intros first second one other. apply written_once.
  pose proof (caught_arguments _ _ _ _ first second one other) as arguments.
  apply caught_catches in first as (? & ? & m & ? & called & M_is & ordered & _).
  apply caught_catches in second as (? & ? & n & ? & called' & N_is & ordered' & _).
  rewrite lifts_lack_sublabels, M_is, N_is in *. apply is_below_nil in ordered, ordered'.
  cbn in arguments. congruence.
Qed.

(* If M can come first, then it is among the labels in front, or can be the next one. *)
Lemma in_front_place M rest : forall Ls e, has_first M e -> in_front Ls rest e ->
  exists before after more middle rest', Ls ++ more = before ++ M :: after /\
    in_front (before ++ [M]) middle e /\ in_front after rest' middle /\ ~ In M before /\
    (is_caught (written L) (written M) = true -> catching before = []).
Proof.
  intros Ls. induction Ls as [|N Ls IH]; intros e first front.
  - destruct first as (middle & joined%in_front_one). exists [], [], [M], middle, middle.
    repeat split; auto. apply By_Reflexivity.
  - destruct front as (e' & joined & front). destruct (member_eq_dec _ N M) as [-> | other].
    + exists [], Ls, [], e', rest. rewrite app_nil_r. apply in_front_one in joined. auto 6.
    + destruct (IH e') as (before & after & more & middle & rest' & place & ? & ? & ? & ?); trivial.
      { apply (has_first_later _ _ _ _ first joined).
        rewrite lifts_lack_sublabels, sublabel_nil. intros ?%written_once. congruence. }
      exists (N :: before), after, more, middle, rest'. cbn. rewrite place.
      repeat split; eauto; [tauto|]. intros caught.
      destruct (is_caught (written L) (written N)) eqn:also; auto.
      destruct other. apply (caught_same N M e); trivial. now exists e'.
Qed.

Lemma in_front_in_force nest T : allows nest T -> forall e Ls rest, written e = T ->
  in_front Ls rest e -> exists others, in_force effects s (written L) nest = catching Ls ++ others.
Proof.
  induction 1 as [| ? ? ? ? _ IH (x & y & z & <- & <- & <- & joined)%fact_makes
                 | nest M' outer inner _ IH handled given
                 | nest M' outer inner _ _ IH handled given];
    [| | destruct (fact_of_label _ _ _ handled given) as (M & x & y & <- & <- & <- & joined) ..];
    intros e Ls start same front; [rewrite <- (empty_is _ _ P) in same | ..];
    apply written_once in same as ->; cbn [in_force].
  - destruct Ls as [|M Ls]; [cbn; eauto|]. destruct front as (e' & ? & _).
    destruct (meets_nonempty _ conditions M). now exists e'.
  - destruct (in_front_make _ _ _ _ _ front joined). eauto.
  - destruct (in_front_place M start Ls y)
      as (before & after & more & middle & rest' & place & earlier & later & absent & none);
      [now exists x | assumption |].
    pose proof (in_front_removal _ _ _ _ _ joined earlier absent) as removed.
    destruct (IH _ _ _ eq_refl (in_front_app _ _ _ _ later _ removed)) as [others ->].
    exists (catching more ++ others). rewrite app_assoc, <- catching_app, place, !catching_app.
    unfold catching in *. cbn [map filter].
    destruct (is_caught (written L) (written M)); [now rewrite none | reflexivity].
  - destruct (IH y (M :: Ls) start) as [others ->]; [reflexivity | cbn; eauto|].
    exists others. unfold catching. cbn [map filter]. now destruct (is_caught _ (written M)).
Qed.

Lemma served_with_lifts nest e :
  allows nest (written e) -> has_first L e -> serves effects s nest (written L) = true.
Proof.
  intros allowed (rest & front%in_front_one).
  destruct (in_front_in_force _ _ allowed _ _ _ eq_refl front) as [others forced].
  unfold serves, same_arguments. rewrite forced. unfold catching. cbn [map filter].
  rewrite above_is_caught; [cbn | now left]. now destruct list_eq_dec.
Qed.
End Called.

Proposition conditions_serve_nests : no_nest_goes_wrong effects programs s.
Proof.
  intros nest T called allowed.
  destruct (proj1 (proj2 (what_comes_up _ _ _ _ called) eq_refl)) as (l & Ss & is_named).
  apply (comes_up_belongs _ _ survive), (all_members _ _ P) in called as [L <-].
  assert (first : has_first L (single L)).
  { exists (the_empty P). apply make_agrees, (obeys_unit laws). }
  rewrite <- single_is in allowed.
  destruct (has_lifts s) eqn:lifts; eauto using served_with_lifts, served_without_lifts.
Qed.

(* Type and Effect Safety, in each of the four settings. *)
Proposition conditions_suffice : commutes_with_substitution effects -> safe effects programs s.
Proof. auto using nests_suffice, conditions_serve_nests. Qed.

End Presented.

(* The values that the logic of the laws and conditions speaks of: trees that encode typelikes,
   names, lists of arguments and states, or nothing. *)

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

(* The terms, the tests and the clauses of the logic, and what they mean. *)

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

(* What follows from equations, inequations and facts about the order. The unifier takes a call for
   one more unknown. It may miss a contradiction, and is proved never to invent one. *)

(* The unknowns and calls that have a value, and the answers that give none. *)
Record solution := { bindings : list (term * term); remarks : list (bool * test) }.

Fixpoint bound_to (values : list (term * term)) (t : term) : term :=
  match values with
  | [] => t
  | (key, found) :: others => if same_term key t then found else bound_to others t
  end.

Fixpoint replaced (values : list (term * term)) (t : term) : term :=
  match t with Term root parts => Term root (map (replaced values) parts) | _ =>
    bound_to values t end.

Definition resolved (known : solution) : term -> term := replaced (bindings known).

(* Whether [part] is the whole or is in it, but not inside a call. *)
Fixpoint is_part (part whole : term) : bool :=
  same_term part whole ||> match whole with Term _ parts => some (is_part part) parts | _ =>
    false end.

(* An equation such as x = List x is forgotten. *)
Definition with_binding (key t : term) (known : solution) : solution :=
  let put := replaced [(key, t)] in
  if is_part key t then known
  else {| bindings := map (fun '(key, old) => (key, put old)) (bindings known) ++ [(key, t)];
          remarks := map (fun '(is_so, asked) => (is_so, map_test put asked)) (remarks known) |}.

Section InTurn.
Context {A : Type} (one : A -> term -> solution -> option solution).
Fixpoint each_pair (xs : list A) (ts : list term) (known : solution) : option solution :=
  match xs, ts with
  | [], [] => Some known
  | x :: xs, t :: ts => match one x t known with Some more => each_pair xs ts more | None =>
    None end
  | _, _ => None
  end.
End InTurn.

Fixpoint equate (fuel : nat) (t u : term) (known : solution) : option solution :=
  match fuel, resolved known t, resolved known u with
  | 0, _, _ => Some known
  | S fuel, Term root ts, Term other us =>
      if same_tag root other then each_pair (equate fuel) ts us known else None
  | S _, Term _ _ as whole, key | S _, key, whole => Some (with_binding key whole known)
  end.

Section Numbered.
Context {A B : Type} (one : A -> nat -> B).
Fixpoint numbered (place : nat) (xs : list A) : list B :=
  match xs with [] => [] | x :: xs => one x place :: numbered (S place) xs end.
End Numbered.

(* What [whole] must be if it has the form. *)
Fixpoint filled_in (f : form) (whole : term) : term :=
  match f with
  | Whatever => whole
  | Exactly t => t
  | Shaped root forms =>
      Term root (numbered (fun f place => filled_in f (Call (Part place) [whole])) 0 forms)
  end.

Fixpoint impose (f : form) (t : term) (known : solution) : option solution :=
  match f, resolved known t with
  | Whatever, _ => Some known
  | Exactly u, _ => equate nesting t u known
  | Shaped root forms, Term other ts =>
      if same_tag root other then each_pair impose forms ts known else None
  | Shaped _ _, key => Some (with_binding key (resolved known (filled_in f key)) known)
  end.

Fixpoint plainly_has (f : form) (t : term) : bool :=
  match f, t with
  | Whatever, _ => true
  | Exactly u, _ => same_term t u
  | Shaped root forms, Term other ts => same_tag root other &&> all_pairs plainly_has forms ts
  | Shaped _ _, _ => false
  end.

Fixpoint climb (rounds : nat) (pairs : list (term * term)) (found : list term) : list term :=
  let is_new '(lower, upper) :=
    some (same_term lower) found && negb (some (same_term upper) found) in
  match rounds, filter is_new pairs with
  | S rounds, (_ :: _) as new => climb rounds pairs (map snd new ++ found)
  | _, _ => found
  end.

Section Unifier.
Variables (effects : algebra) (programs : language).
Local Notation order := (sublabels effects).

Definition known_pairs (known : solution) : list (term * term) :=
  flat_map (fun entry => match entry with (true, Under t u) => [(t, u)] | _ => [] end)
    (remarks known) ++ map (fun '(l, m) => (name_term l, name_term m)) order.

(* All that t is known to be under, since the order is reflexive and transitive. *)
Definition all_over (known : solution) (t : term) := climb nesting (known_pairs known) [t].

Definition is_absurd (known : solution) (entry : bool * test) : bool :=
  match entry with
  | (false, Fits t f) => plainly_has f t
  | (false, Under t u) => some (same_term u) (all_over known t)
  | (true, Under (name_term l as t) _) =>
      some (fun u => match u with name_term m => negb (is_below order l m) | _ => false end)
        (all_over known t)
  | _ => false
  end.

(* The part of a case in which a test has this answer, unless there is none. *)
Definition supposing (is_so : bool) (asked : test) (known : solution) : option solution :=
  let more := match is_so, asked with
    | true, Fits t f => impose f t known
    | _, _ => Some {| bindings := bindings known;
                      remarks := (is_so, map_test (resolved known) asked) :: remarks known |}
    end in
  match more with
  | Some more => if some (is_absurd more) (remarks more) then None else Some more
  | None => None
  end.

Definition solved_answer (known : solution) (asked : test) : option bool :=
  let is_ruled_out is_so := match supposing is_so asked known with None => true | _ => false end in
  if match map_test (resolved known) asked with
     | Fits t f => plainly_has f t
     | _ => is_ruled_out false
     end
  then Some true else if is_ruled_out true then Some false else None.

(** Soundness. *)

Hypothesis order_is_transitive : forall l m n,
  is_below order l m = true -> is_below order m n = true -> is_below order l n = true.
Variable val : term -> datum.
Hypothesis val_term : forall root parts, val (Term root parts) = Datum root (map val parts).
Hypothesis val_part : forall place t,
  val (Call (Part place) [t]) = nth place (parts_of (val t)) undefined.
Local Notation is_passed := (is_passed effects programs val).

Definition are_equations : list (term * term) -> Prop := Forall (fun '(t, u) => val t = val u).

Definition is_solution (known : solution) : Prop :=
  are_equations (bindings known) /\
    Forall (fun '(is_so, asked) => is_passed asked = is_so) (remarks known).

Definition leads_on (result : option solution) :=
  exists more, result = Some more /\ is_solution more.

Lemma replaced_value values : are_equations values -> forall t, val (replaced values t) = val t.
Proof.
  intros sound. assert (found : forall t, val (bound_to values t) = val t).
  { intros t. induction sound as [| [key u] others first _ rest]; cbn; trivial.
    destruct (same_term key t) eqn:same; [now apply same_term_sound in same as <- | assumption]. }
  induction t using term_induction; cbn; trivial.
  rewrite !val_term, map_map. f_equal. now apply map_ext_Forall.
Qed.

Lemma resolved_value known : is_solution known -> forall t, val (resolved known t) = val t.
Proof. intros [sound _]. now apply replaced_value. Qed.

Lemma with_binding_sound key t known :
  is_solution known -> val key = val t -> leads_on (Some (with_binding key t known)).
Proof.
  intros [equal answers] same. eexists. split; [reflexivity |]. unfold with_binding.
  destruct (is_part key t); [easy |].
  assert (put : forall u, val (replaced [(key, t)] u) = val u)
    by (apply replaced_value; now constructor).
  split; cbn [bindings remarks].
  - apply Forall_app. split; [| now constructor]. apply Forall_map. revert equal. apply Forall_impl.
    intros []. now rewrite put.
  - apply Forall_map. revert answers. apply Forall_impl. intros [].
    now rewrite (passed_map _ _ _ _ _ put).
Qed.

Lemma each_pair_sound {A} (one : A -> term -> solution -> option solution) xs ts :
  Forall2 (fun x t => forall known, is_solution known -> leads_on (one x t known)) xs ts ->
  forall known, is_solution known -> leads_on (each_pair one xs ts known).
Proof.
  induction 1 as [| x t xs ts first _ rest]; intros known sound; [now exists known |].
  cbn. destruct (first known sound) as (more & -> & still). auto.
Qed.

Lemma equate_sound fuel : forall t u, val t = val u ->
  forall known, is_solution known -> leads_on (equate fuel t u known).
Proof.
  induction fuel as [| fuel deeper]; intros t u same known sound; [now exists known |].
  rewrite <- (resolved_value _ sound t), <- (resolved_value _ sound u) in same. cbn [equate].
  destruct (resolved known t) as [| root ts |], (resolved known u) as [| other us |];
    auto using with_binding_sound.
  rewrite !val_term in same. injection same as ->%same_tag_exact same.
  apply each_pair_sound; [| assumption]. revert us same.
  induction ts; intros [| ? ?] [=]; constructor; auto.
Qed.

Lemma filled_in_value f : forall whole,
  has_form val f (val whole) = true -> val (filled_in f whole) = val whole.
Proof.
  induction f as [| t | root forms each] using form_induction; intros whole;
    [reflexivity | now intros ?%test_equal_sound |].
  intros (parts & whole_is & fitting)%has_shape. cbn. rewrite val_term, whole_is. f_equal.
  assert (places : forall i, nth i parts undefined = val (Call (Part (i + 0)) [whole])).
  { intros i. now rewrite val_part, whole_is, Nat.add_0_r. }
  clear whole_is. revert parts fitting places. generalize 0.
  induction each as [| f forms first _ rest]; intros start [| d parts] fitting places; try easy.
  apply andb_prop in fitting as [head tail]. pose proof (places 0) as here. cbn in here. subst d.
  cbn. f_equal; [auto |]. apply rest; [assumption |].
  intros i. rewrite Nat.add_succ_r. apply (places (S i)).
Qed.

Lemma impose_sound f : forall t, has_form val f (val t) = true ->
  forall known, is_solution known -> leads_on (impose f t known).
Proof.
  induction f as [| u | root forms each] using form_induction; intros t fitting known sound;
    [now exists known | apply equate_sound; [now apply test_equal_sound in fitting | assumption] |].
  assert (as_key : leads_on (Some (with_binding (resolved known t)
    (resolved known (filled_in (Shaped root forms) (resolved known t))) known))).
  { apply with_binding_sound; [assumption |]. symmetry.
    now rewrite (resolved_value _ sound), filled_in_value by now rewrite resolved_value. }
  rewrite <- (resolved_value _ sound t) in fitting. cbn [impose].
  destruct (resolved known t) as [| other ts |]; trivial. clear as_key.
  rewrite val_term in fitting. apply andb_prop in fitting as [-> fitting].
  apply each_pair_sound; [| assumption]. revert ts fitting.
  induction each; intros [| ? ?]; try easy. intros [? ?]%andb_prop. constructor; auto.
Qed.

Lemma plainly_has_sound f : forall t, plainly_has f t = true -> has_form val f (val t) = true.
Proof.
  induction f as [| u | root forms each] using form_induction; intros t;
    [easy | intros ->%same_term_sound; now apply test_equal_exact |].
  destruct t as [| other ts |]; try easy. rewrite val_term. cbn. intros [-> all]%andb_prop. cbn.
  revert ts all. induction each as [| ? ? first _ rest]; intros [| ? ?]; try easy.
  intros [? ?]%andb_prop. cbn. rewrite first; auto.
Qed.

Lemma all_over_sound known t u : is_solution known ->
  In u (all_over known t) -> lies_under order (val t) (val u).
Proof.
  intros [_ answers]. rewrite Forall_forall in answers. unfold all_over.
  assert (pairs : forall x y, In (x, y) (known_pairs known) -> lies_under order (val x) (val y)).
  { intros x y [([[] []] & truth%answers & origin)%in_flat_map
               | ([l m] & [= <- <-] & listed)%in_map_iff]%in_app_or; try easy.
    - destruct origin as [[= <- <-] | []]. now apply is_under_exact.
    - rewrite !val_term. apply Under_Name, orb_true_iff. right. apply existsb_exists.
      exists (l, m). cbn. now rewrite !Nat.eqb_refl. }
  assert (so_far : forall x, In x [t] -> lies_under order (val t) (val x)).
  { intros x [<- | []]. constructor. }
  revert so_far. generalize [t].
  induction nesting as [| rounds later]; intros found so_far; [auto |].
  cbn [climb]. destruct (filter _ _) as [| first others] eqn:new; [auto |]. rewrite <- new.
  apply later. intros y [member | member]%in_app_or; [| auto].
  apply in_map_iff in member as ([x upper] & <- & [member [reached _]%andb_prop]%filter_In).
  apply (some_same _ same_term_sound) in reached. eapply under_transitive; eauto.
Qed.

Lemma nothing_is_absurd known : is_solution known -> some (is_absurd known) (remarks known) = false.
Proof.
  intros sound. apply not_true_is_false. intros ([is_so asked] & truth & absurd)%some_exact.
  apply (proj1 (Forall_forall _ _) (proj2 sound)) in truth.
  destruct is_so, asked as [| t f | t u]; try discriminate absurd; cbn in truth.
  - destruct t as [| [] [] |]; try discriminate absurd.
    apply some_exact in absurd as (upper & ordered%all_over_sound & apart); [| assumption].
    destruct upper as [| [] [] |]; try discriminate apart. rewrite !val_term in ordered.
    apply names_under in ordered. now rewrite ordered in apart.
  - apply plainly_has_sound in absurd. congruence.
  - apply (some_same _ same_term_sound), all_over_sound, is_under_exact in absurd; congruence.
Qed.

Lemma supposing_sound asked known :
  is_solution known -> leads_on (supposing (is_passed asked) asked known).
Proof.
  intros sound. unfold supposing.
  match goal with |- leads_on (match ?first with _ => _ end) => enough (step : leads_on first) end.
  { destruct step as (more & -> & still). rewrite nothing_is_absurd by assumption. now exists more.
    }
  pose proof (passed_map effects programs _ _ _ (resolved_value _ sound) asked) as same.
  destruct (is_passed asked) eqn:truth, asked; auto using impose_sound;
    eexists; repeat split; try apply sound; (constructor; [exact same | apply sound]).
Qed.

Lemma solved_answer_sound known asked is_so :
  is_solution known -> solved_answer known asked = Some is_so -> is_passed asked = is_so.
Proof.
  intros sound. unfold solved_answer. destruct (supposing_sound asked _ sound) as (more & on & _).
  pose proof (passed_map effects programs _ _ _ (resolved_value _ sound) asked) as same.
  destruct (is_passed asked); rewrite on.
  - destruct (match map_test _ _ with Fits _ _ => _ | _ => _ end); congruence.
  - destruct (map_test _ asked) as [| t f |]; [| destruct (plainly_has f t) eqn:plain |];
      try (destruct (supposing true _ _); congruence).
    apply plainly_has_sound in plain. cbn in same. congruence.
Qed.
End Unifier.

(* Which terms are known to be in the language, and of which kinds. *)

Definition head_and_parts (t : term) : option (head * list term) :=
  match t with
  | label_term (name_term l) (Term Tag_List parts) => Some (Label l, parts)
  | Term (Tag_Head (Label _)) _ => None
  | Term (Tag_Head h) parts => Some (h, parts)
  | _ => None
  end.

Lemma head_and_parts_sound t h parts :
  head_and_parts t = Some (h, parts) -> t = applied_term h parts.
Proof.
  unfold head_and_parts.
  repeat match goal with |- match ?x with _ => _ end = _ -> _ => destruct x; try discriminate end;
    now intros [= <- <-].
Qed.

Definition is_variable_term (t : term) :=
  match t with Term Tag_Variable _ => true | _ => false end.

(* T with one variable for all of its own, as a typelike and as a term. It keeps no binder. *)
Fixpoint with_variable (k : kind) (index : nat) (T : typelike) : typelike :=
  match T with Apply h Ss => Apply h (map (with_variable k index) Ss) | _ => Var k index end.

Fixpoint with_variable_term (variable : term) (T : typelike) : term :=
  match T with
  | Apply h Ss => applied_term h (map (with_variable_term variable) Ss)
  | _ => variable
  end.

(* A guess at the typelike that t stands for, but for its variables. *)
Fixpoint sketch (t : term) : datum :=
  match t with
  | Term Tag_Variable _ => variable_datum Typ 0
  | Term root parts => Datum root (map sketch parts)
  | _ => undefined
  end.

Section Shapes.
Variables (effects : algebra) (programs : language).

(* The kinds that a head gives to its arguments. *)
Definition forced_shape (h : head) (parts : list term) : option (list kind) :=
  match h with
  | Label l => option_map snd (find (fun entry => fst entry =? l) (listed_names programs))
  | Constructor F => nth_error (constructors effects) F
  | Data _ => Some (map (fun _ => Typ) parts)
  | Constant _ _ => Some []
  | Arrow => None
  end.

Definition is_recorded (members : list (kind * term)) (k : kind) (t : term) : bool :=
  some (fun '(k', u) => same_kind k k' &&> same_term t u) members.

(* Adds a member of the language, with all its parts whose kinds are known. *)
Fixpoint enrol (fuel : nat) (members : list (kind * term)) (new : kind * term) :=
  if is_recorded members (fst new) (snd new) then members else
  match fuel, head_and_parts (snd new) with
  | S fuel, Some (h, parts) =>
      match forced_shape h parts with
      | Some Ks => fold_left (enrol fuel) (combine Ks parts) (new :: members)
      | None => new :: members
      end
  | _, _ => new :: members
  end.

(* The kinds of arguments from which the head always builds a member. *)
Definition open_shapes (h : head) (parts : list term) : list (list kind) :=
  filter (fun Ks => test_head effects programs h (map (fun k => Var k 0) Ks))
    match forced_shape h parts, shapes programs with
    | Some Ks, _ => [Ks]
    | None, Some all => all
    | None, None => []
    end.

(* t has just one variable, which is a member, and it is in the language whichever that is. *)
Definition is_generalised (members : list (kind * term)) (k : kind) (t : term) : bool :=
  let T := decode (sketch t) in
  some (fun '(k', variable) =>
    is_variable_term variable &&> same_term t (with_variable_term variable T) &&>
    test_belongs effects programs k (with_variable k' 0 T)) members.

Fixpoint is_built (fuel : nat) (members : list (kind * term)) (k : kind) (t : term) : bool :=
  is_recorded members k t ||>
  match fuel, head_and_parts t with
  | S fuel, Some (h, parts) =>
      same_kind (kind_of (Apply h [])) k &&>
      match h, closed_scope programs with
      | Label _, Some all =>
          some (fun L => same_term t (quote (code L)) &&> test_belongs effects programs k L) all ||>
          is_generalised members k t
      | _, _ => some (fun Ks => all_pairs (is_built fuel members) Ks parts) (open_shapes h parts)
      end
  | _, _ => false
  end.

Fixpoint has_undefined (t : term) : bool :=
  match t with
  | Term Tag_Undefined _ => true
  | Term _ parts => some has_undefined parts
  | _ => false
  end.

Variables (I : interpretation) (env : unknown -> datum).
Local Notation val := (value I env).
Local Notation is_a := (is_a effects programs).

Definition are_members : list (kind * term) -> Prop := Forall (fun '(k, t) => is_a k (val t)).

Lemma members_pairwise Ks parts :
  Forall2 is_a Ks (map val parts) -> are_members (combine Ks parts).
Proof.
  revert Ks. induction parts as [| t parts rest]; intros Ks all; inversion_clear all; constructor;
    [assumption |].
  now apply rest.
Qed.

Lemma forced_shape_sound k h parts Ks : is_a k (val (applied_term h parts)) ->
  forced_shape h parts = Some Ks -> Forall2 is_a Ks (map val parts).
Proof.
  rewrite value_applied. intros (T & coded & member & _) forced. symmetry in coded.
  apply code_is_applied in coded as (Ss & -> & coded). apply all_are. exists Ss.
  repeat split; [assumption | | exact (parts_in_language _ _ _ _ member)].
  apply head_takes in member. destruct h; cbn in *; try congruence.
  - destruct (find _ _) as [[m shape] |] eqn:found; [injection forced as <- | easy].
    apply find_some in found as [listed <-%Nat.eqb_eq]. now apply member.
  - apply (f_equal (map (fun _ => Typ))) in coded. rewrite !map_map in coded. congruence.
  - destruct member as [-> _]. cbn. congruence.
Qed.

Lemma enrol_sound fuel : forall members k t,
  are_members members -> is_a k (val t) -> are_members (enrol fuel members (k, t)).
Proof.
  induction fuel as [| fuel deeper]; intros members k t old new; cbn [enrol fst snd];
    destruct (is_recorded members k t); trivial;
    assert (more : are_members ((k, t) :: members)) by (now constructor); trivial.
  destruct (head_and_parts t) as [[h parts] |] eqn:view; trivial.
  destruct (forced_shape h parts) as [Ks |] eqn:forced; trivial.
  rewrite (head_and_parts_sound _ _ _ view) in new.
  apply (forced_shape_sound _ _ _ _ new), members_pairwise in forced.
  revert more. generalize ((k, t) :: members). induction forced as [| []]; cbn [fold_left]; auto.
Qed.

Lemma open_shapes_sound h parts Ks ds : In Ks (open_shapes h parts) ->
  (forall l, h = Label l -> closed_scope programs = None) ->
  Forall2 is_a Ks ds -> is_a (kind_of (Apply h [])) (applied h ds).
Proof.
  intros [_ fit%test_head_takes]%filter_In open (Ss & -> & <- & members)%all_are.
  exists (Apply h Ss). split; [reflexivity |].
  split; [constructor; [| assumption] | now destruct h].
  destruct h; cbn in *; unfold has_label in *; rewrite ?(open _ eq_refl), ?map_map in *; trivial.
  - repeat split; try apply fit. easy.
  - now destruct Ss.
Qed.

Lemma any_variable_will_do k index T : in_language effects programs (with_variable k 0 T) ->
  in_language effects programs (with_variable k index T).
Proof.
  assert (instances : forall sigma U,
    subst (fun k _ => sigma k 0) (with_variable k index U) = subst sigma (with_variable k 0 U)).
  { intros sigma U. induction U using typelike_induction; cbn; f_equal.
    rewrite !map_map. now apply map_ext_Forall. }
  induction T as [| h Ss each |] using typelike_induction; cbn; intros member;
    try (constructor; exact (variable_in_language _ _ _ _ member)).
  assert (kinds : map kind_of (map (with_variable k index) Ss) =
                  map kind_of (map (with_variable k 0) Ss)).
  { rewrite !map_map. apply map_ext. now intros [| [] |]. }
  inversion_clear member as [| ? ? fit parts |]. constructor.
  - destruct h as [l | | | |]; cbn in *; unfold has_label in *; rewrite ?kinds; trivial.
    + repeat split; try apply fit. intros all closed.
      destruct (proj1 (proj2 (proj2 fit)) all closed) as (sigma & keeps_kinds & listed).
      exists (fun k _ => sigma k 0). split; [auto |].
      exact (eq_ind_r (fun L => In L all) listed (instances sigma (named l Ss))).
    + now rewrite fit, !map_map.
    + now destruct Ss.
  - rewrite Forall_map, Forall_forall in *. auto.
Qed.

Lemma is_generalised_sound members k t :
  are_members members -> is_generalised members k t = true -> is_a k (val t).
Proof.
  unfold is_generalised. generalize (decode (sketch t)).
  intros T sound ([k' variable] & recorded & tested)%some_exact.
  apply andb_prop in tested as [[root ->%same_term_sound]%andb_prop [member <-]%test_belongs_sound].
  destruct (proj1 (Forall_forall _ _) sound _ recorded) as (V & coded & _ & <-).
  assert (exists k' index, V = Var k' index) as (k' & index & ->).
  { destruct variable as [| [] |]; try easy. destruct V as [| [] |]; (easy || eauto). }
  exists (with_variable k' index T).
  split; [| split; [now apply any_variable_will_do | now destruct T as [| [] |]]].
  clear member. induction T using typelike_induction; trivial.
  cbn. rewrite value_applied, !map_map. f_equal. now apply map_ext_Forall.
Qed.

Lemma is_built_sound members : are_members members ->
  forall fuel k t, is_built fuel members k t = true -> is_a k (val t).
Proof.
  intros sound. assert (recorded : forall k t, is_recorded members k t = true -> is_a k (val t)).
  { intros k t ([k' u] & member & [<-%same_kind_exact <-%same_term_sound]%andb_prop)%some_exact.
    exact (proj1 (Forall_forall _ _) sound _ member). }
  induction fuel as [| fuel deeper]; intros k t; cbn [is_built];
    destruct (is_recorded members k t) eqn:found; auto; [easy | intros built].
  destruct (head_and_parts t) as [[h parts] |] eqn:view; [| easy].
  apply andb_prop in built as [<-%same_kind_exact built].
  assert (by_shape : (forall l, h = Label l -> closed_scope programs = None) ->
    some (fun Ks => all_pairs (is_built fuel members) Ks parts) (open_shapes h parts) = true ->
    is_a (kind_of (Apply h [])) (val t)).
  { intros open (Ks & shape & all%all_pairs_exact)%some_exact.
    rewrite (head_and_parts_sound _ _ _ view), value_applied.
    apply (open_shapes_sound _ _ _ _ shape open). clear - all deeper.
    induction all; constructor; auto. }
  destruct h; try now apply by_shape. destruct (closed_scope programs); [| now apply by_shape].
  apply orb_prop in built as [built | built]; [| now apply (is_generalised_sound members)].
  apply some_exact in built as (L & _ & [->%same_term_sound ?%test_belongs_sound]%andb_prop).
  rewrite value_quote. now exists L.
Qed.

Lemma has_undefined_sound k t : has_undefined t = true -> ~ is_a k (val t).
Proof.
  intros found (T & coded & _). pose proof (code_is_defined T) as defined.
  rewrite <- coded in defined. clear coded. revert found defined.
  induction t as [| root parts each |] using term_induction; try easy.
  rewrite Forall_forall in each.
  destruct root; try easy; intros (part & member & found)%some_exact defined;
    apply (each part member found), (proj1 (forallb_forall _ _) defined), in_map, member.
Qed.
End Shapes.

(* The rules and the cases of concat as data that says exactly what they say, and as terms. *)

Inductive recipe :=
| Value_Of (i : nat)
| With_List (name : name_template) (i : nat)      (* a variable stands for all its arguments *)
| Around (h : head + nat) (parts : list recipe)  (* a head, or a variable for a label's name *)
| As_One (i : nat)
| Concat_Of (left right : recipe).

Lemma recipe_induction (P : recipe -> Prop) :
  (forall i, P (Value_Of i)) -> (forall name i, P (With_List name i)) ->
  (forall h parts, Forall P parts -> P (Around h parts)) -> (forall i, P (As_One i)) ->
  (forall r s, P r -> P s -> P (Concat_Of r s)) -> forall r, P r.
Proof.
  intros value label around one joined. fix recur 1.
  intros [| | h parts | |]; [apply value | apply label | apply around | apply one | ].
  - induction parts; constructor; [apply recur | assumption].
  - apply joined; apply recur.
Qed.

Inductive listing := All_Of (i : nat) | Items (items : list recipe).

Inductive proviso :=
| Same_Names (l m : name_template)
| Same_Lists (one other : listing)
| Same_Values (r s : recipe)
| Name_Below (l m : name_template)
| Labels_Below (r s : recipe)
| A_Variable (i : nat)
| One_Variable (i : nat)
| Of_Kind (i : nat) (k : kind).

(* The sides of a rule, or the arguments of a case. Each proviso comes with whether it is so. *)
Record schema := { first_side : recipe; second_side : recipe; provisos : list (bool * proviso) }.

(** As typelikes, where [f] gives the results of calls. *)

Fixpoint cook (f : typelike -> typelike -> typelike) (b : binding) (r : recipe) : typelike :=
  match r with
  | Value_Of i => value_at b i
  | With_List name i => named (name_in b name) (list_at b i)
  | Around h parts =>
      Apply (match h with inl h => h | inr i => Label (name_at b i) end) (map (cook f b) parts)
  | As_One i => as_one (list_at b i)
  | Concat_Of r s => f (cook f b r) (cook f b s)
  end.

Fixpoint calls_in f (b : binding) (r : recipe) : list call :=
  match r with
  | Around _ parts => flat_map (calls_in f b) parts
  | Concat_Of r s =>
      calls_in f b r ++ calls_in f b s ++ [(cook f b r, cook f b s, f (cook f b r) (cook f b s))]
  | _ => []
  end.

Fixpoint has_no_call (r : recipe) : bool :=
  match r with Around _ parts => forallb has_no_call parts | Concat_Of _ _ => false | _ => true end.

Notation cooked := (cook (fun a _ => a)).

Definition list_in (b : binding) (items : listing) : list typelike :=
  match items with All_Of i => list_at b i | Items items => map (cooked b) items end.

(** As terms. *)

Definition term_of_name (name : name_template) : term :=
  match name with Fixed l => name_term l | Name_at i => Meta (Name_Var i) end.

Fixpoint term_of (r : recipe) : term :=
  match r with
  | Value_Of i => Meta (Value_Var i)
  | With_List name i => label_term (term_of_name name) (Meta (List_Var i))
  | Around (inl h) parts => applied_term h (map term_of parts)
  | Around (inr i) parts => label_term (Meta (Name_Var i)) (Term Tag_List (map term_of parts))
  | As_One i => Call Only [Meta (List_Var i)]
  | Concat_Of r s => concat_term (term_of r) (term_of s)
  end.

Definition term_of_list (items : listing) : term :=
  match items with All_Of i => Meta (List_Var i) | Items items =>
    Term Tag_List (map term_of items) end.

Definition any_variable : form := Shaped Tag_Variable [Whatever; Whatever].

Fixpoint open_parts (t : term) : list term :=
  match t with Term _ parts => flat_map open_parts parts | _ => [t] end.

(* Leaves these unknowns alone, and makes the others undefined. *)
Definition only_among (ts : list term) : term -> term :=
  term_at (fun u => if some (same_term (Meta u)) ts then Meta u else undefined_term).

Definition with_binding_of (b : binding) (env : unknown -> datum) (u : unknown) : datum :=
  match u with
  | Name_Var i => name_datum (name_at b i)
  | List_Var i => Datum Tag_List (map code (list_at b i))
  | Value_Var i => code (value_at b i)
  | _ => env u
  end.

Definition binding_in (env : unknown -> datum) : binding :=
  {| name_at i := match env (Name_Var i) with name_datum l => l | _ => 0 end;
     list_at i := map decode (parts_of (env (List_Var i)));
     value_at i := decode (env (Value_Var i)) |}.

Lemma value_only_among I env env' ts t : (forall u, In (Meta u) ts -> env u = env' u) ->
  value I env (only_among ts t) = value I env' (only_among ts t).
Proof.
  intros same. unfold only_among. erewrite (value_at_values I env') by reflexivity.
  apply value_at_values. intros u. destruct (some _ ts) eqn:found; [| reflexivity].
  apply same, (some_same _ same_term_sound), found.
Qed.

Section Schemas.
Variables (effects : algebra) (programs : language).
Local Notation order := (sublabels effects).

Definition asks (b : binding) (p : proviso) : Prop :=
  match p with
  | Same_Names l m => name_in b l = name_in b m
  | Same_Lists one other => list_in b one = list_in b other
  | Same_Values r s => cooked b r = cooked b s
  | Name_Below l m => is_below order (name_in b l) (name_in b m) = true
  | Labels_Below r s => sublabel order (cooked b r) (cooked b s)
  | A_Variable i => is_variable (value_at b i) = true
  | One_Variable i => is_one_variable (list_at b i) = true
  | Of_Kind i k => belongs effects programs k (value_at b i)
  end.

Definition are_met (b : binding) (one : schema) : Prop :=
  Forall (fun entry : bool * proviso => if fst entry then asks b (snd entry)
    else ~ asks b (snd entry))
    (provisos one).

Definition instantiates (one : schema) (b : binding) (x y : typelike) : Prop :=
  x = cooked b (first_side one) /\ y = cooked b (second_side one) /\ are_met b one.

(* Without sublabels, a name is under itself only. *)
Definition test_under (t u : term) : test :=
  match order with [] => Fits t (Exactly u) | _ => Under t u end.

Definition test_of (p : proviso) : test :=
  match p with
  | Same_Names l m => Fits (term_of_name l) (Exactly (term_of_name m))
  | Same_Lists one other => Fits (term_of_list one) (Exactly (term_of_list other))
  | Same_Values r s => Fits (term_of r) (Exactly (term_of s))
  | Name_Below l m => test_under (term_of_name l) (term_of_name m)
  | Labels_Below r s => test_under (term_of r) (term_of s)
  | A_Variable i => Fits (Meta (Value_Var i)) any_variable
  | One_Variable i => Fits (Meta (List_Var i)) (Shaped Tag_List [any_variable])
  | Of_Kind i k => Is k (Meta (Value_Var i))
  end.

Definition recipes_of (p : proviso) : list recipe :=
  let items one := match one with Items items => items | _ => [] end in
  match p with
  | Same_Lists one other => items one ++ items other
  | Same_Values r s | Labels_Below r s => [r; s]
  | _ => []
  end.

Definition first_term (one : schema) := term_of (first_side one).
Definition second_term (one : schema) := term_of (second_side one).
Definition tests_of (one : schema) :=
  map (fun entry => (fst entry, test_of (snd entry))) (provisos one).
Definition in_sides (one : schema) := open_parts (first_term one) ++ open_parts (second_term one).

Definition is_about (one : schema) (t : term) : bool := same_term (only_among (in_sides one) t) t.

(* It has no calls, and its provisos have only variables of its sides. *)
Definition is_proper_schema (one : schema) : bool :=
  forallb (fun r => has_no_call r && is_about one (term_of r)) [first_side one; second_side one] &&
  forallb (fun '(_, p) => forallb has_no_call (recipes_of p) &&
    same_test (map_test (only_among (in_sides one)) (test_of p)) (test_of p)) (provisos one).

Definition all_pass (val : term -> datum) : list (bool * test) -> Prop :=
  Forall (fun entry => is_passed effects programs val (snd entry) = fst entry).

Lemma test_under_exact val t u :
  is_passed effects programs val (test_under t u) = true <-> lies_under order (val t) (val u).
Proof.
  unfold test_under. rewrite <- is_under_exact. cbn. destruct order eqn:listed.
  - now rewrite passed_same, is_under_exact, under_no_order.
  - cbn. now rewrite listed.
Qed.

Hypothesis plain : lists_plain_labels programs = true.
Variable I : interpretation.
Hypothesis only_is : forall d, I Only [d] = only_item d.

Definition is_answered (one : call) : Prop := let '(x, y, z) :=
  one in I Concat [code x; code y] = code z.

Lemma value_of_name b env name :
  value I (with_binding_of b env) (term_of_name name) = name_datum (name_in b name).
Proof. now destruct name. Qed.

Lemma value_of_recipe f b env r : Forall is_answered (calls_in f b r) ->
  value I (with_binding_of b env) (term_of r) = code (cook f b r).
Proof.
  induction r as [| | h parts each | i | r s on_left on_right] using recipe_induction;
    cbn [calls_in]; intros answered; [reflexivity | cbn; now rewrite value_of_name | | |].
  - assert (inner :
      map (value I (with_binding_of b env)) (map term_of parts) = map code (map (cook f b) parts)).
    { rewrite !map_map. apply map_ext_in. rewrite Forall_flat_map in answered.
      rewrite Forall_forall in each, answered. auto. }
    destruct h; cbn [term_of]; [rewrite value_applied | cbn]; now rewrite inner.
  - cbn. rewrite only_is. now destruct (list_at b i) as [| ? []].
  - apply Forall_app in answered as [first [second last%Forall_inv]%Forall_app].
    cbn. now rewrite on_left, on_right.
Qed.

Lemma value_without_calls b env r : has_no_call r = true ->
  value I (with_binding_of b env) (term_of r) = code (cooked b r).
Proof.
  intros none. apply value_of_recipe. revert none.
  induction r as [| | h parts each | |] using recipe_induction; cbn; try easy.
  rewrite Forall_flat_map, forallb_forall, Forall_forall in *. auto.
Qed.

Lemma value_of_list b env items :
  forallb has_no_call (match items with Items items => items | _ => [] end) = true ->
  value I (with_binding_of b env) (term_of_list items) =
    Datum Tag_List (map code (list_in b items)).
Proof.
  destruct items; [reflexivity |]. rewrite forallb_forall. intros none. cbn. f_equal.
  rewrite !map_map. apply map_ext_in. auto using value_without_calls.
Qed.

Lemma variable_form val T : has_form val any_variable (code T) = is_variable T.
Proof. now destruct T as [| [] |]. Qed.

Lemma proviso_exact b env p : forallb has_no_call (recipes_of p) = true ->
  is_passed effects programs (value I (with_binding_of b env)) (test_of p) = true <-> asks b p.
Proof.
  destruct p as [| one other | | | | i | i |]; cbn [recipes_of test_of asks forallb];
    rewrite ?forallb_app, ?andb_true_iff, ?passed_same, ?test_under_exact; intros none;
    rewrite ?value_of_name, ?value_of_list, ?value_without_calls by apply none.
  - split; congruence.
  - split; [intros [= same%(f_equal (map decode))]; now rewrite !decode_all in same | congruence].
  - apply code_injective.
  - apply names_under.
  - apply codes_under.
  - cbn [is_passed value with_binding_of]. now rewrite variable_form.
  - cbn. now destruct (list_at b i) as [| [| [] |] []].
  - cbn. now rewrite test_is_a_exact, is_a_code.
Qed.

Lemma around_is_code env h parts T : value I env (term_of (Around h parts)) = code T ->
  (forall r, In r parts -> exists U, value I env (term_of r) = code U) /\
  forall i, h = inr i -> exists l, env (Name_Var i) = name_datum l.
Proof.
  assert (each : forall Ss, map (value I env) (map term_of parts) = map code Ss ->
    forall r, In r parts -> exists U, value I env (term_of r) = code U).
  { intros Ss same r member%(in_map term_of)%(in_map (value I env)). rewrite same in member.
    apply in_map_iff in member as (U & ? & _). eauto. }
  destruct h; cbn [term_of]; rewrite ?value_applied; intros coded; symmetry in coded.
  - apply code_is_applied in coded as (Ss & _ & ?). split; [eauto | easy].
  - apply code_is_label in coded as (l & Ss & _ & ? & [= ?]). split; [| intros ? [= <-]]; eauto.
Qed.

(* If a recipe stands for a typelike, each of its variables stands for what its place asks for. *)
Lemma variables_decode env r u : In (Meta u) (open_parts (term_of r)) ->
  forall T, value I env (term_of r) = code T -> env u = with_binding_of (binding_in env) env u.
Proof.
  induction r as [| name i | h parts each | |] using recipe_induction; intros member T coded;
    try now destruct member as [[=] | []].
  - destruct member as [[= <-] | []]. cbn in *. now rewrite coded, decode_code.
  - symmetry in coded. apply code_is_label in coded as (l & Ss & _ & name_is & list_is).
    destruct name; cbn in *; repeat destruct member as [[= <-] | member]; try easy; cbn;
      rewrite ?name_is, ?list_is; cbn; now rewrite ?decode_all.
  - apply around_is_code in coded as [inner name].
    assert (in_parts : In (Meta u) (flat_map open_parts (map term_of parts)) ->
      env u = with_binding_of (binding_in env) env u).
    { intros (? & (r & <- & part)%in_map_iff & ?)%in_flat_map. rewrite Forall_forall in each.
      destruct (inner r part). eauto. }
    destruct h as [[] | i]; cbn in member; rewrite ?app_nil_r in member; auto.
    destruct member as [[= <-] |]; auto. destruct (name i eq_refl) as [l is_l]. cbn.
    now rewrite is_l.
Qed.

Section OneSchema.
Variable one : schema.
Hypothesis proper : is_proper_schema one = true.

(* The two give the same values to the variables of the schema. *)
Definition coincide (env : unknown -> datum) (b : binding) : Prop :=
  forall u, In (Meta u) (in_sides one) -> env u = with_binding_of b env u.

Lemma value_about env b t : coincide env b -> is_about one t = true ->
  value I env t = value I (with_binding_of b env) t.
Proof. intros same <-%same_term_sound. now apply value_only_among. Qed.

Lemma read_schema env b : coincide env b ->
  value I env (first_term one) = code (cooked b (first_side one)) /\
  value I env (second_term one) = code (cooked b (second_side one)) /\
  (all_pass (value I env) (tests_of one) <-> are_met b one).
Proof.
  intros same. apply andb_prop in proper as [sides guards]. cbn in sides.
  rewrite !andb_true_iff in sides. rewrite forallb_forall in guards.
  rewrite <- !(value_without_calls b env) by apply sides.
  split; [| split]; try (apply value_about; [assumption | apply sides]).
  unfold all_pass, tests_of, are_met. rewrite Forall_map, !Forall_forall.
  enough (each : forall is_so p, In (is_so, p) (provisos one) ->
    is_passed effects programs (value I env) (test_of p) = is_so <->
    if is_so then asks b p else ~ asks b p).
  { split; intros all [is_so p] member; apply (each _ _ member), (all _ member). }
  intros is_so p [none about%same_test_sound]%guards%andb_prop.
  replace (is_passed _ _ _ _) with
    (is_passed effects programs (value I (with_binding_of b env)) (test_of p)).
  - destruct is_so; now rewrite <- (proviso_exact b env p none), ?not_true_iff_false.
  - rewrite <- about. erewrite (passed_map _ _ (value I env)) by reflexivity. apply passed_map.
    intros t. symmetry. now apply value_only_among.
Qed.

Lemma schema_instance env x y :
  value I env (first_term one) = code x -> value I env (second_term one) = code y ->
  all_pass (value I env) (tests_of one) ->
  coincide env (binding_in env) /\ instantiates one (binding_in env) x y.
Proof.
  intros first second passed. assert (same : coincide env (binding_in env)).
  { intros u [member | member]%in_app_or; eapply variables_decode; eassumption. }
  destruct (read_schema _ _ same) as (? & ? & met). split; [assumption |].
  repeat split; try (apply code_injective; congruence). now apply met.
Qed.
End OneSchema.
End Schemas.

(** The whole algebra. *)

(* [measure] falls in each inner call of concat, in its first number or else in its second. *)
Record outline := {
  single_recipe : recipe;
  rule_schemas : list schema;
  case_schemas : list (schema * recipe);
  measure : typelike -> typelike -> nat * nat }.

Definition is_less (new old : nat * nat) : Prop :=
  fst new < fst old \/ fst new = fst old /\ snd new < snd old.

Record outlines (data : outline) (effects : algebra) (programs : language) : Prop := {
  outlines_single L : single effects L = cooked (only L) (single_recipe data);
  rules_are_sound : Forall (fun one => forall b, are_met effects programs b one ->
    rule effects (cooked b (first_side one)) (cooked b (second_side one))) (rule_schemas data);
  rules_are_complete x y : rule effects x y ->
    Forall (in_language effects programs) [x; y] ->
    exists number one b, nth_error (rule_schemas data) number = Some one /\
      instantiates effects programs one b x y;
  cases_are_sound number one result : nth_error (case_schemas data) number = Some (one, result) ->
    forall f b, are_met effects programs b one ->
    case effects number (calls_in f b result)
      (cooked b (first_side one), cooked b (second_side one), cook f b result);
  cases_are_complete number inner outer : case effects number inner outer ->
    let '(x, y, z) := outer in Forall (in_language effects programs) [x; y] ->
    exists one result b, nth_error (case_schemas data) number = Some (one, result) /\
      instantiates effects programs one b x y /\
      forall f, Forall (fun '(x, y, z) => f x y = z) inner ->
        inner = calls_in f b result /\ z = cook f b result;
  cases_shrink number inner outer : case effects number inner outer ->
    let size '(x, y, _) :=
      measure data x y in Forall (fun one => is_less (size one) (size outer)) inner }.

(* Concatenation as a function. It takes the first case whose tests pass, and it terminates. *)

Fixpoint form_of (t : term) : form :=
  match t with Term root parts => Shaped root (map form_of parts) | _ => Whatever end.

(* Each open part of t, with the part of [whole] that is in its place. *)
Fixpoint placed (t whole : term) : list (term * term) :=
  match t with
  | Term _ parts => List.concat (numbered (fun t i => placed t (Call (Part i) [whole])) 0 parts)
  | _ => [(t, whole)]
  end.

Lemma placed_parts t : forall whole, map fst (placed t whole) = open_parts t.
Proof.
  induction t as [| root parts each |] using term_induction; intros whole; try easy. cbn.
  generalize 0. induction each as [| ? ? first _ rest]; intros start; cbn; trivial.
  now rewrite map_app, first, rest.
Qed.

Lemma placed_exact j env env' t : forall whole,
  let val := value (basic j) env in
  value (basic j) env' t = val whole <->
  has_form val (form_of t) (val whole) = true /\
  Forall (fun '(part, place) => value (basic j) env' part = val place) (placed t whole).
Proof.
  induction t as [| root ts each |] using term_induction; intros whole val;
    try (cbn [form_of placed]; rewrite Forall_cons_iff; now intuition).
  cbn [form_of placed value]. destruct (val whole) as [other ds] eqn:whole_is.
  cbn [has_form]. rewrite andb_true_iff, same_tag_exact, and_assoc.
  match goal with |- _ <-> _ /\ ?parts =>
    enough (inner : map (value (basic j) env') ts = ds <-> parts) end.
  { rewrite <- inner. split; [now intros [=] | now intros [-> ->]]. }
  assert (places : forall i, nth i ds undefined = val (Call (Part (i + 0)) [whole])).
  { intros i. cbn. fold val. now rewrite whole_is, Nat.add_0_r. }
  clear whole_is. revert ds places. generalize 0.
  induction each as [| t ts first _ rest]; intros start [| d ds] places; try now cbn.
  pose proof (places 0) as here. cbn [nth Nat.add] in here.
  specialize (first (Call (Part start) [whole])). cbv zeta in first. fold val in first.
  rewrite <- here in first. cbn [map all_pairs numbered List.concat]. rewrite Forall_app.
  specialize (rest (S start) ds). lapply rest; [clear rest; intros rest |].
  - split; [intros [= [-> ?]%first ?%rest] | intros [[? ?]%andb_prop ?]; f_equal]; tauto.
  - intros i. rewrite Nat.add_succ_r. apply (places (S i)).
Qed.

Definition pair_of {A} (x y other : A) (u : unknown) : A :=
  match u with The_X => x | The_Y => y | _ => other end.

Section Joining.
Variables (effects : algebra) (programs : language) (data : outline).
Local Notation test_effect := (test_is_a effects programs Eff).
Local Notation belongs := (belongs effects programs).
Local Notation concat := (concat effects programs).
Local Notation pass_in := (all_pass effects programs).

Definition places_of (one : schema) :=
  placed (first_term one) (Meta The_X) ++ placed (second_term one) (Meta The_Y).

(* Each variable is the part of an argument where it first stands. *)
Definition in_arguments (one : schema) : term -> term :=
  term_at (fun u => bound_to (places_of one) (Meta u)).

Definition case_tests (one : schema) : list (bool * test) :=
  (true, Fits (Meta The_X) (form_of (first_term one))) ::
  (true, Fits (Meta The_Y) (form_of (second_term one))) ::
  flat_map (fun '(part, place) =>
    if same_term (in_arguments one part) place then []
    else [(true, Fits (in_arguments one part) (Exactly place))]) (places_of one) ++
  map (fun entry => (fst entry, map_test (in_arguments one) (snd entry))) (tests_of effects one).

Definition tested_cases : list (list (bool * test) * term) :=
  map (fun '(one, result) =>
    (case_tests one, in_arguments one (term_of result))) (case_schemas data).

Definition passes_all (val : term -> datum) : list (bool * test) -> bool :=
  forallb (fun entry => eqb (is_passed effects programs val (snd entry)) (fst entry)).

Fixpoint first_result (val : term -> datum) (cases : list (list (bool * test) * term)) : datum :=
  match cases with
  | [] => undefined
  | (tests, result) :: later => if passes_all val tests then val result else first_result val later
  end.

Definition if_effect (d : datum) : datum := if test_effect d then d else undefined.

Definition join_once (j : datum -> datum -> datum) (u v : datum) : datum :=
  if test_effect u && test_effect v
  then if_effect (first_result (value (basic j) (pair_of u v undefined)) tested_cases)
  else undefined.

Definition size_of (u v : datum) := measure data (decode u) (decode v).

(* [smaller] serves the calls whose first number is under [limit]. *)
Fixpoint join_within smaller (limit fuel : nat) (u v : datum) : datum :=
  if fst (size_of u v) <? limit then smaller u v
  else match fuel with 0 => undefined | S fuel =>
    join_once (join_within smaller limit fuel) u v end.

Fixpoint join_under (limit : nat) (u v : datum) : datum :=
  match limit with
  | 0 => undefined
  | S limit => join_within (join_under limit) limit (S (snd (size_of u v))) u v
  end.

Definition joined (u v : datum) : datum := join_under (S (fst (size_of u v))) u v.

Definition has_proper_cases : bool :=
  forallb (fun '(one, result) => is_proper_schema effects one && is_about one (term_of result))
    (case_schemas data).

Hypothesis plain : lists_plain_labels programs = true.
Hypothesis outlined : outlines data effects programs.
Hypothesis proper : has_proper_cases = true.

Lemma passes_all_exact val tests : passes_all val tests = true <-> pass_in val tests.
Proof.
  unfold passes_all, all_pass. rewrite forallb_forall, Forall_forall.
  split; intros all entry member%all; now apply eqb_true_iff.
Qed.

Lemma bound_to_finds u places : In (Meta u) (map fst places) ->
  In (Meta u, bound_to places (Meta u)) places.
Proof.
  induction places as [| [key t] others rest]; [easy |]. cbn.
  destruct (same_term key (Meta u)) eqn:same; [apply same_term_sound in same as ->; auto |].
  intros [-> |]; auto. cbn in same. now rewrite (proj2 (same_unknown_exact u u)) in same.
Qed.

Section OneCall.
Variables (j : datum -> datum -> datum) (x y : typelike).
Local Notation val := (value (basic j) (pair_of (code x) (code y) undefined)).

Definition matched (one : schema) (u : unknown) : datum := val (bound_to (places_of one) (Meta u)).

Lemma value_in_arguments one t : val (in_arguments one t) = value (basic j) (matched one) t.
Proof. now apply value_at_values. Qed.

Lemma case_tests_exact one : pass_in val (case_tests one) <->
  value (basic j) (matched one) (first_term one) = val (Meta The_X) /\
  value (basic j) (matched one) (second_term one) = val (Meta The_Y) /\
  pass_in (value (basic j) (matched one)) (tests_of effects one).
Proof.
  rewrite !placed_exact. unfold case_tests, all_pass.
  rewrite !Forall_cons_iff, Forall_app, Forall_flat_map, Forall_map. cbn [fst snd is_passed].
  assert (pointwise :
    forall A (P Q : A -> Prop) all, (forall x, P x <-> Q x) -> Forall P all <-> Forall Q all).
  { intros A P Q all same. split; apply Forall_impl, same. }
  rewrite (pointwise _ _ (fun '(part, place) => value (basic j) (matched one) part = val place)).
  - rewrite (pointwise _ _ (fun entry =>
      is_passed effects programs (value (basic j) (matched one)) (snd entry) = fst entry))
      by (intros entry; now rewrite (passed_map _ _ _ _ _ (value_in_arguments one))).
    unfold places_of. rewrite Forall_app. tauto.
  - intros [part place]. rewrite <- value_in_arguments. destruct (same_term _ place) eqn:same.
    + now apply same_term_sound in same as ->.
    + rewrite Forall_cons_iff. cbn [fst snd]. rewrite passed_same. intuition.
Qed.

Lemma instance_passes one b : is_proper_schema effects one = true ->
  instantiates effects programs one b x y ->
    coincide one (matched one) b /\ pass_in val (case_tests one).
Proof.
  intros fit (x_is & y_is & met).
  pose proof (read_schema _ _ plain (basic j) (fun _ => eq_refl) one fit) as read.
  assert (same : coincide one (matched one) b).
  { destruct (read (with_binding_of b (matched one)) b) as (first & second & _); [now intros [] |].
    rewrite <- x_is in first. rewrite <- y_is in second.
    apply (placed_exact j (pair_of (code x) (code y) undefined) _ _ (Meta The_X)) in first
      as [_ first].
    apply (placed_exact j (pair_of (code x) (code y) undefined) _ _ (Meta The_Y)) in second
      as [_ second].
    pose proof (proj2 (Forall_app _ _ _) (conj first second)) as all. rewrite Forall_forall in all.
    intros u member. symmetry. apply (all (Meta u, _)), bound_to_finds.
    unfold places_of. now rewrite map_app, !placed_parts. }
  split; [assumption |]. apply case_tests_exact. destruct (read _ _ same) as (-> & -> & ->).
  now rewrite <- x_is, <- y_is.
Qed.

Lemma case_is_proper number one result :
  nth_error (case_schemas data) number = Some (one, result) ->
  is_proper_schema effects one = true /\ is_about one (term_of result) = true.
Proof.
  intros member%nth_error_In. apply andb_prop, (proj1 (forallb_forall _ _) proper _ member).
Qed.

Lemma passing_instance number one result :
  nth_error (case_schemas data) number = Some (one, result) ->
  pass_in val (case_tests one) -> exists b, coincide one (matched one) b /\
    forall f, case effects number (calls_in f b result) (x, y, cook f b result).
Proof.
  intros found (first & second & passed)%case_tests_exact.
  destruct (case_is_proper _ _ _ found) as [fit _].
  destruct (schema_instance _ _ plain (basic j) (fun _ =>
    eq_refl) one fit _ x y first second passed)
    as (same & x_is & y_is & met).
  eexists. split; [exact same |]. intros f.
  pose proof (cases_are_sound _ _ _ outlined _ _ _ found f _ met) as matches.
  now rewrite <- x_is, <- y_is in matches.
Qed.

(* Either no case passes, or some case is the first that does. *)
Lemma first_result_cases :
  let fails number :=
    forall one result, nth_error (case_schemas data) number = Some (one, result) ->
    ~ pass_in val (case_tests one) in
  (first_result val tested_cases = undefined /\ forall number, fails number) \/
  exists number one result, nth_error (case_schemas data) number = Some (one, result) /\
    pass_in val (case_tests one) /\ (forall earlier, earlier < number -> fails earlier) /\
    first_result val tested_cases = value (basic j) (matched one) (term_of result).
Proof.
  unfold tested_cases. cbv zeta. induction (case_schemas data) as [| [one result] later rest].
  { left. split; [reflexivity | now intros []]. }
  cbn [map first_result]. destruct (passes_all val (case_tests one)) eqn:passed.
  - right. exists 0, one, result. now rewrite <- passes_all_exact, value_in_arguments.
  - rewrite <- not_true_iff_false, passes_all_exact in passed.
    destruct rest as [[-> none] | (number & other & gives & found & ? & before & ->)];
      [left | right].
    + split; [reflexivity |]. intros [| number]; [now intros ? ? [= <- <-] | apply none].
    + exists (S number), other, gives. repeat split; trivial.
      intros [| earlier] less; [now intros ? ? [= <- <-] | apply before; lia].
Qed.
End OneCall.

Definition is_sound_join (j : datum -> datum -> datum) : Prop := forall u v,
  j u v = undefined \/ exists x y z, u = code x /\ v = code y /\ j u v = code z /\ concat (x, y, z).

Definition results (j : datum -> datum -> datum) (x y : typelike) := decode (j (code x) (code y)).

Lemma undefined_is_no_code T : undefined <> code T.
Proof. now destruct T as [| [] |]. Qed.

(* A result is a typelike only if all its inner calls are defined. *)
Lemma inner_calls_defined j b env r : is_sound_join j ->
  forall T, value (basic j) (with_binding_of b env) (term_of r) = code T ->
  Forall (fun one => is_answered (basic j) one /\ concat one) (calls_in (results j) b r).
Proof.
  intros sound.
  induction r as [| | h parts each | | r s on_left on_right] using recipe_induction;
    intros T coded; cbn [calls_in]; trivial.
  - apply around_is_code in coded as [inner _]. rewrite Forall_flat_map, Forall_forall in *.
    intros r member. destruct (inner r member). eauto.
  - cbn in coded. edestruct sound as [none | (x & y & z & first & second & result & call)];
      [rewrite none in coded; now apply undefined_is_no_code in coded |].
    specialize (on_left _ first). specialize (on_right _ second). rewrite first, second in result.
    rewrite (value_of_recipe (basic j) (fun _ => eq_refl) (results j)) in first, second
      by (eapply proj1, Forall_and_inv; eassumption).
    apply code_injective in first as ->, second as ->. rewrite !Forall_app. repeat split; trivial.
    unfold results. rewrite result, decode_code. now constructor.
Qed.

Lemma join_once_sound j : is_sound_join j -> is_sound_join (join_once j).
Proof.
  intros sound u v. unfold join_once, if_effect. destruct (_ && _) eqn:effects_are; [| now left].
  apply andb_prop in effects_are as [first second].
  rewrite test_is_a_exact in first, second by assumption.
  destruct first as (x & -> & first), second as (y & -> & second).
  destruct (test_effect _) eqn:defined; [right | now left].
  apply test_is_a_exact in defined as (z & result_is & third); [| assumption].
  exists x, y, z. repeat split; trivial.
  destruct (first_result_cases j x y)
    as [[none _] | (number & one & result & found & passed & before & gives)];
    [rewrite none in result_is; now apply undefined_is_no_code in result_is |].
  destruct (passing_instance _ _ _ _ _ _ found passed) as (b & same & matches).
  rewrite gives, (value_about _ one _ b) in result_is
    by (trivial; now apply (case_is_proper number)).
  destruct (Forall_and_inv _ _ (inner_calls_defined _ _ _ _ sound _ result_is)) as [answered calls].
  rewrite (value_of_recipe (basic j) (fun _ => eq_refl) _ _ _ _ answered) in result_is.
  apply code_injective in result_is as <-. apply (By_Case _ _ _ _ _ _ _ (matches _)); auto.
  intros earlier inner z less also%(cases_are_complete _ _ _ outlined).
  destruct also as (other & ? & b' & found' & instance & _); [destruct first, second; auto |].
  apply (before _ less _ _ found'), (instance_passes _ _ _ _ b'); trivial.
  now apply (case_is_proper _ _ _ found').
Qed.

Definition is_complete_at (j : datum -> datum -> datum) (x y : typelike) : Prop :=
  forall z, concat (x, y, z) -> j (code x) (code y) = code z.

Lemma join_once_complete j x y :
  (forall x' y', is_less (measure data x' y') (measure data x y) -> is_complete_at j x' y') ->
  is_complete_at (join_once j) x y.
Proof.
  intros smaller z call. destruct (concat_belongs _ _ _ _ _ call) as (first & second & third).
  inversion_clear call as [number inner ? ? ? matches earliest calls _].
  assert (answered : Forall (is_answered (basic j)) inner).
  { apply (cases_shrink _ _ _ outlined) in matches. cbv zeta in matches. rewrite Forall_forall in *.
    intros [[x' y'] z'] member. exact (smaller _ _ (matches _ member) _ (calls _ member)). }
  destruct (cases_are_complete _ _ _ outlined _ _ _ matches)
    as (one & result & b & found & instance & gives); [destruct first, second; auto |].
  destruct (gives (results j)) as [-> z_is].
  { revert answered. apply Forall_impl. intros [[x' y'] z'] same. unfold results. cbn in same.
    now rewrite same, decode_code. }
  destruct (case_is_proper _ _ _ found) as [fit about].
  destruct (instance_passes j _ _ _ _ fit instance) as [same passed].
  enough (chosen :
    first_result (value (basic j) (pair_of (code x) (code y) undefined)) tested_cases = code z).
  { unfold join_once, if_effect. rewrite chosen.
    now rewrite !(proj2 (test_is_a_exact _ _ _ _ plain)) by now apply is_a_code. }
  destruct (first_result_cases j x y)
    as [[_ none] | (other & one' & result' & found' & passed' & before & ->)];
    [now destruct (none _ _ _ found) |].
  destruct (lt_eq_lt_dec other number) as [[less | ->] | more];
    [| | now destruct (before _ more _ _ found)].
  - destruct (passing_instance _ _ _ _ _ _ found' passed') as (? & _ & earlier).
    now destruct (earliest _ _ _ less (earlier (results j))).
  - rewrite found in found'. injection found' as <- <-.
    rewrite (value_about _ one _ b), z_is; trivial.
    now apply value_of_recipe.
Qed.

Lemma joined_sound : is_sound_join joined.
Proof.
  intros u v. unfold joined. generalize (S (fst (size_of u v))). intros limit. revert u v.
  induction limit as [| limit smaller]; intros u v; [now left |]. cbn [join_under].
  generalize (S (snd (size_of u v))). intros fuel. revert u v.
  induction fuel as [| fuel deeper]; intros u v; cbn [join_within]; destruct (_ <? _); auto.
  now apply join_once_sound.
Qed.

Lemma joined_complete x y : is_complete_at joined x y.
Proof.
  assert (size : forall x y, size_of (code x) (code y) = measure data x y).
  { intros. unfold size_of. now rewrite !decode_code. }
  enough (all :
    forall limit x y, fst (measure data x y) < limit -> is_complete_at (join_under limit) x y).
  { intros z. unfold joined. rewrite size. apply all. lia. }
  clear x y. induction limit as [| limit smaller]; [lia |].
  enough (all : forall fuel x y, is_less (measure data x y) (limit, fuel) ->
    is_complete_at (join_within (join_under limit) limit fuel) x y).
  { intros x y less z. cbn [join_under]. rewrite size. apply all. unfold is_less. cbn. lia. }
  unfold is_less. cbn [fst snd].
  induction fuel as [| fuel deeper]; intros x y less z; cbn [join_within]; rewrite size;
    destruct (Nat.ltb_spec (fst (measure data x y)) limit); try (now apply smaller); [lia |].
  apply join_once_complete. unfold is_less. intros x' y' falls. apply deeper. lia.
Qed.

Proposition joined_exact x y z : joined (code x) (code y) = code z <-> concat (x, y, z).
Proof.
  split; [| apply joined_complete].
  destruct (joined_sound (code x) (code y))
    as [-> | (? & ? & ? & <-%code_injective & <-%code_injective & -> & ?)];
    [now intros ?%undefined_is_no_code | now intros <-%code_injective].
Qed.

Proposition joined_unfolds u v : joined u v = join_once joined u v.
Proof.
  destruct (joined_sound u v) as [none | (x & y & z & -> & -> & -> & call)].
  - destruct (join_once_sound _ joined_sound u v) as [| (x & y & z & -> & -> & -> & call)];
      [congruence | now apply joined_complete].
  - symmetry. apply join_once_complete; auto using joined_complete.
Qed.
End Joining.

(* What the calls in a proof mean: the algebra's concat, a substitution, and the proof's own models.
   A model gives each effect a state, and perhaps a rest, by a chart for each constructor. *)

(* A row for each choice of states for the effects that a constructor takes. The last runs
   fastest. *)
Record rows := { next_states : list nat; rests : list (option term) }.

(* In a chart, [Free i] is the parameter at that place. Its tests cannot see the arguments that are
   effects, so that a step inside one does not change the rows. *)
Inductive chart := Rows (found : rows) | If_Passed (asked : test) (yes no : chart).

(* It keeps the rules where its premises hold. *)
Record automaton := {
  last_state : nat;
  its_parameters : list nat;
  its_premises : list assertion;
  charts : list chart;
  variable_chart : chart }.

Record world := {
  its_algebra : algebra;
  its_language : language;
  its_outline : outline;
  its_cases : list (list (bool * test) * term);
  its_automata : list automaton }.

Record is_proper_world (W : world) : Prop := {
  world_is_plain : lists_plain_labels (its_language W) = true;
  world_is_ordered : is_transitive (sublabels (its_algebra W)) = true;
  world_is_outlined : outlines (its_outline W) (its_algebra W) (its_language W);
  world_has_cases : has_proper_cases (its_algebra W) (its_outline W) = true;
  world_has_rules :
    forallb (is_proper_schema (its_algebra W)) (rule_schemas (its_outline W)) = true;
  world_tests_cases : its_cases W = tested_cases (its_algebra W) (its_outline W) }.

Definition parameter_terms (m : automaton) := map (fun i => Meta (Free i)) (its_parameters m).

Definition automaton_at (W : world) (number : nat) : automaton :=
  nth number (its_automata W) (Build_automaton 0 [] [] [] (Rows (Build_rows [] []))).

Section Places.
Context {A : Type} (blank : A).

Fixpoint effects_among (Ks : list kind) (parts : list A) : list A :=
  match Ks, parts with
  | k :: Ks, part :: parts => (if same_kind k Eff then [part] else []) ++ effects_among Ks parts
  | _, _ => []
  end.

Fixpoint without_effects (Ks : list kind) (parts : list A) : list A :=
  match Ks, parts with
  | k :: Ks, part :: parts => (if same_kind k Eff then blank else part) :: without_effects Ks parts
  | _, _ => parts
  end.

Definition in_chart (given parts rests : list A) (u : unknown) : A :=
  match u with
  | Free i => nth i given blank
  | Place i => nth i parts blank
  | Rest_At i => nth i rests blank
  | _ => blank
  end.
End Places.

Lemma effects_among_map {A B} (f : A -> B) Ks :
  forall parts, effects_among Ks (map f parts) = map f (effects_among Ks parts).
Proof. induction Ks as [| [] Ks rest]; intros []; cbn; now rewrite ?rest. Qed.

Lemma without_effects_map {A B} (f : A -> B) blank Ks : forall parts,
  without_effects (f blank) Ks (map f parts) = map f (without_effects blank Ks parts).
Proof. induction Ks as [| [] Ks rest]; intros []; cbn; now rewrite ?rest. Qed.

Lemma in_chart_map {A B} (f : A -> B) blank given parts rests u :
  f (in_chart blank given parts rests u) =
    in_chart (f blank) (map f given) (map f parts) (map f rests) u.
Proof. destruct u; cbn; now rewrite ?map_nth. Qed.

Section Worlds.
Variable W : world.
Local Notation effects := (its_algebra W).
Local Notation programs := (its_language W).

Definition world_join := joined effects programs (its_outline W).

Section Automaton.
Variables (m : automaton) (given : list datum).

Definition chart_of (root : tag) : chart * list kind :=
  match root with
  | Tag_Head (Constructor F) =>
    (nth F (charts m) (variable_chart m), nth F (constructors effects) [])
  | _ => (variable_chart m, [])
  end.

Definition row_of (states : list nat) :=
  fold_left (fun row x => row * S (last_state m) + x) states 0.

Definition next_state (found : rows) (states : list nat) : nat :=
  min (last_state m) (nth (row_of states) (next_states found) 0).

Definition rest_in (found : rows) (states : list nat) : term :=
  match nth (row_of states) (rests found) None with Some t => t | None => undefined_term end.

Fixpoint rows_in (val : term -> datum) (c : chart) : rows :=
  match c with
  | Rows found => found
  | If_Passed asked yes no => if is_passed effects programs val asked then rows_in val yes
    else rows_in val no
  end.

Definition rows_for (root : tag) (parts : list datum) : rows :=
  let seen := without_effects undefined (snd (chart_of root)) parts in
  rows_in (value (basic world_join) (in_chart undefined given seen [])) (fst (chart_of root)).

Fixpoint state_of (d : datum) : nat :=
  let (root, parts) := d in
  next_state (rows_for root parts) (effects_among (snd (chart_of root)) (map state_of parts)).

Fixpoint rest_of (d : datum) : datum :=
  let (root, parts) := d in
  let states := effects_among (snd (chart_of root)) (map state_of parts) in
  if_effect effects programs
    (if test_is_a effects programs Eff (Datum root parts)
     then value (basic world_join) (in_chart undefined given parts (map rest_of parts))
            (rest_in (rows_for root parts) states)
     else undefined).

Lemma state_is_listed d : In (state_of d) (seq 0 (S (last_state m))).
Proof. destruct d. apply in_seq. split; [apply Nat.le_0_l | apply le_n_S, Nat.le_min_l]. Qed.

Lemma state_around F before u v after :
  nth_error (nth F (constructors effects) []) (length before) = Some Eff ->
    state_of u = state_of v ->
  state_of (Datum (Tag_Head (Constructor F)) (before ++ u :: after)) =
  state_of (Datum (Tag_Head (Constructor F)) (before ++ v :: after)).
Proof.
  intros place same. cbn [state_of]. rewrite !map_app. cbn [map]. rewrite same. f_equal.
  unfold rows_for. cbn [chart_of snd]. do 3 f_equal. revert place.
  generalize (nth F (constructors effects) []).
  induction before as [| d before rest]; intros [| k Ks]; try easy; cbn; [now intros [= ->] |].
  intros place. now rewrite rest.
Qed.
End Automaton.

Definition interpret (sigma : substitution) : interpretation := fun f arguments =>
  match f, arguments with
  | Substituted, [d] => subst_datum sigma d
  | State_In number, effect :: given =>
      if test_is_a effects programs Eff effect
      then Datum (Tag_State (state_of (automaton_at W number) given effect)) [] else undefined
  | Rest_In number, effect :: given => rest_of (automaton_at W number) given effect
  | _, _ => basic world_join f arguments
  end.

Lemma value_basic sigma env env' values :
  (forall u, value (interpret sigma) env (values u) = env' u) ->
  forall t, value (interpret sigma) env (instantiate is_basic values t) =
    value (basic world_join) env' t.
Proof. apply value_instantiate. now intros []. Qed.
End Worlds.

(* What can be seen in one case of a proof: the answers to tests, and what calls unfold to. *)

(* [assumed] has the newest assertion first, and [on_record] has the same ones evaluated. *)
Record branch := {
  case_of : solution; members_of : list (kind * term);
  assumed : list assertion; on_record : list assertion }.

(* False if one is, even if others are open. *)
Fixpoint all_of {A} (answer : A -> option bool) (xs : list A) : option bool :=
  match xs with
  | [] => Some true
  | x :: xs =>
      match answer x with
      | Some true => all_of answer xs
      | Some false => Some false
      | None => match all_of answer xs with Some false => Some false | _ => None end
      end
  end.

Lemma all_of_sound {A} (answer : A -> option bool) (truth : A -> bool) :
  (forall x is_so, answer x = Some is_so -> truth x = is_so) ->
  forall xs is_so, all_of answer xs = Some is_so -> forallb truth xs = is_so.
Proof.
  intros sound xs. induction xs as [| x xs rest]; cbn; intros is_so; [congruence |].
  destruct (answer x) as [[] |] eqn:first; try rewrite (sound _ _ first); [auto | now intros [=] |].
  destruct (all_of answer xs) as [[] |]; intros [= <-]. now rewrite (rest false), andb_false_r.
Qed.

Fixpoint all_found {A B} (find : A -> option B) (xs : list A) : option (list B) :=
  match xs with
  | [] => Some []
  | x :: xs => bind (find x) (fun y => option_map (cons y) (all_found find xs))
  end.

Lemma all_found_sound {A B} (find : A -> option B) (truth : A -> B) :
  (forall x y, find x = Some y -> truth x = y) ->
  forall xs ys, all_found find xs = Some ys -> map truth xs = ys.
Proof.
  intros sound xs. induction xs as [| x xs rest]; cbn; intros ys; [congruence |].
  destruct (find x) eqn:first, (all_found find xs); intros [= <-]. f_equal; auto.
Qed.

Definition label_parts (t : term) :=
  match t with label_term l items => Some (l, items) | _ => None end.

Lemma label_parts_sound t l items : label_parts t = Some (l, items) -> t = label_term l items.
Proof. destruct t as [| [] [| ? [| ? []]] |]; try discriminate. now intros [= <- <-]. Qed.

(* Tests that all pass just when this one does. *)
Definition conjuncts (asked : test) : list test :=
  match asked with
  | Under t u =>
      match label_parts t, label_parts u with
      | Some (l, ours), Some (m, theirs) => [Under l m; Fits ours (Exactly theirs)]
      | _, _ => if is_variable_term t || is_variable_term u then [Fits t (Exactly u)] else [asked]
      end
  | _ => [asked]
  end.

Definition only_term (root : tag) (items : list term) : term :=
  match root, items with
  | Tag_List, [item] => item
  | Tag_List, _ => Term (Tag_Poly Typ) [applied_term Arrow items; applied_term Arrow items]
  | _, _ => Term root items
  end.

(* A substitution changes variables only, and a name has none in it. *)
Definition substituted_term (root : tag) (parts : list term) : option term :=
  let after t := Call Substituted [t] in
  match root, parts with
  | Tag_Variable, _ | Tag_Poly _, _ => None
  | Tag_Label, [l; items] => Some (label_term l (after items))
  | _, _ => Some (Term root (map after parts))
  end.

Section Evaluation.
Variables (W : world) (here : branch).
Local Notation effects := (its_algebra W).
Local Notation programs := (its_language W).

Definition at_sight (asked : test) : option bool :=
  match asked with
  | Is k t =>
      if has_undefined t then Some false
      else if is_built effects programs nesting (members_of here) k t then Some true else None
  | _ => all_of (solved_answer effects (case_of here)) (conjuncts asked)
  end.

Definition is_on_record (said : assertion) : bool :=
  some (same_assertion said) (on_record here) ||>
  match said with
  | Alike is_so t u => some (same_assertion (Alike is_so u t)) (on_record here)
  | _ => false
  end.

Definition answer_of (asked : test) : option bool :=
  match at_sight asked with
  | Some is_so => Some is_so
  | None => find (fun is_so => is_on_record (Tested is_so asked)) [true; false]
  end.

(* [inner] evaluates with one level of calls less. *)
Section Unfolding.
Variable inner : term -> term.

Definition decided (values : unknown -> term) (asked : test) : option bool :=
  answer_of (map_test inner (map_test (instantiate is_basic values) asked)).

Fixpoint chosen_case (values : unknown -> term) (cases : list (list (bool * test) * term)) :=
  match cases with
  | [] => Some undefined_term
  | (tests, result) :: later =>
      match all_of (fun entry =>
        option_map (fun is_so => eqb is_so (fst entry)) (decided values (snd entry))) tests with
      | Some true => Some (instantiate is_basic values result)
      | Some false => chosen_case values later
      | None => None
      end
  end.

Fixpoint chosen_rows (values : unknown -> term) (c : chart) : option rows :=
  match c with
  | Rows found => Some found
  | If_Passed asked yes no =>
      bind (decided values asked) (fun is_so => if is_so then chosen_rows values yes
        else chosen_rows values no)
  end.

Definition rows_of_term (m : automaton) (given : list term) (root : tag) (parts : list term) :=
  let seen := without_effects undefined_term (snd (chart_of W m root)) parts in
  chosen_rows (in_chart undefined_term given seen []) (fst (chart_of W m root)).

Definition state_of_term (number : nat) (given : list term) (effect : term) : option nat :=
  match inner (Call (State_In number) (effect :: given)) with
  | Term (Tag_State state) _ => Some state
  | _ => None
  end.

(* [finish] gets the parts of the effect, its rows and the states of the effects in it. *)
Definition in_model number given effect (finish : list term -> rows -> list nat -> term) :=
  let m := automaton_at W number in
  match answer_of (Is Eff effect), effect with
  | Some true, Term root parts =>
      bind (rows_of_term m given root parts) (fun found =>
        option_map (finish parts found)
          (all_found (state_of_term number given) (effects_among (snd (chart_of W m root)) parts)))
  | Some false, _ => Some undefined_term
  | _, _ => None
  end.

(* Concatenations and rests are effects of the language, or are undefined. *)
Definition as_effect (body : term) : option term :=
  let t := inner body in
  option_map (fun is_so : bool => if is_so then t else undefined_term) (at_sight (Is Eff t)).

Definition unfolded (f : function) (arguments : list term) : option term :=
  match f, arguments with
  | Part place, [Term _ parts] => nth_error parts place
  | Only, [Term root items] => Some (only_term root items)
  | Substituted, [Term root parts] => option_map inner (substituted_term root parts)
  | Concat, [t; u] =>
      match all_of (fun side => answer_of (Is Eff side)) [t; u] with
      | Some true => bind (chosen_case (pair_of t u undefined_term) (its_cases W)) as_effect
      | Some false => Some undefined_term
      | None => None
      end
  | State_In number, effect :: given =>
      in_model number given effect (fun _ found states =>
        Term (Tag_State (next_state (automaton_at W number) found states)) [])
  | Rest_In number, effect :: given =>
      bind (in_model number given effect (fun parts found states =>
        let later := map (fun part => Call (Rest_In number) (part :: given)) parts in
        instantiate is_basic (in_chart undefined_term given parts later)
          (rest_in (automaton_at W number) found states))) as_effect
  | _, _ => None
  end.

Fixpoint evaluated_once (t : term) : term :=
  match t with
  | Meta _ => resolved (case_of here) t
  | Term root parts => Term root (map evaluated_once parts)
  | Call f arguments =>
      let arguments := map inner arguments in
      match unfolded f arguments with
      | Some result => result
      | None => resolved (case_of here) (Call f arguments)
      end
  end.
End Unfolding.

Fixpoint evaluated_to (depth : nat) (t : term) : term :=
  match depth with 0 => t | S depth => evaluated_once (evaluated_to depth) t end.

Definition evaluated : term -> term := evaluated_to nesting.

(* Whether the assertion can be seen to hold. *)
Definition is_seen (said : assertion) : bool :=
  match map_assertion evaluated said with
  | Tested is_so asked => match answer_of asked with Some found => eqb found is_so | None =>
    false end
  | Alike is_so t u => if same_term t u then is_so else is_on_record (Alike is_so t u)
  end.

(** Soundness. *)

Hypothesis proper : is_proper_world W.
Variables (sigma : substitution) (goal : Prop) (env : unknown -> datum).
Local Notation val := (value (interpret W sigma) env).
Local Notation is_passed := (is_passed effects programs).
Local Notation holds := (holds effects programs goal val).

Record is_true_branch : Prop := {
  true_case : is_solution effects programs val (case_of here);
  true_members : are_members effects programs (interpret W sigma) env (members_of here);
  true_assumptions : Forall holds (assumed here);
  true_records : Forall holds (on_record here) }.

Lemma conjuncts_exact asked : forallb (is_passed val) (conjuncts asked) = is_passed val asked.
Proof.
  destruct asked as [| | t u]; try apply andb_true_r. unfold conjuncts.
  assert (otherwise : forallb (is_passed val)
    (if is_variable_term t || is_variable_term u then [Fits t (Exactly u)] else [Under t u]) =
    is_passed val (Under t u)).
  { destruct (_ || _) eqn:variable; cbn [forallb]; rewrite andb_true_r; [| reflexivity].
    apply eq_true_iff_eq. rewrite passed_same. cbn. rewrite is_under_exact.
    split; [intros ->; constructor |]. apply orb_prop in variable as [variable | variable];
      [destruct t as [| [] |] | destruct u as [| [] |]]; try discriminate variable; cbn;
      inversion 1; congruence. }
  destruct (label_parts t) as [[l ours] |] eqn:lower; [| assumption].
  destruct (label_parts u) as [[m theirs] |] eqn:upper; [| assumption].
  apply label_parts_sound in lower as ->, upper as ->. apply eq_true_iff_eq. cbn [forallb].
  rewrite andb_true_r, andb_true_iff, passed_same. cbn -[is_under].
  rewrite !is_under_exact. symmetry. apply labels_under.
Qed.

Lemma solved_sound known asked is_so : is_solution effects programs val known ->
  solved_answer effects known asked = Some is_so -> is_passed val asked = is_so.
Proof. apply solved_answer_sound; [apply is_transitive_sound, proper | easy ..]. Qed.

Hypothesis sound : is_true_branch.

Lemma at_sight_sound asked is_so : at_sight asked = Some is_so -> is_passed val asked = is_so.
Proof.
  destruct asked as [k t | |]; cbn [at_sight];
    try (rewrite <- conjuncts_exact; apply all_of_sound; intros ? ?; apply solved_sound, sound).
  pose proof (test_is_a_exact effects programs k (val t) (world_is_plain _ proper)) as exact.
  destruct (has_undefined t) eqn:none; [| destruct (is_built _ _ _ _ _ _) eqn:built]; intros [= <-].
  - apply not_true_is_false. cbn. rewrite exact. now apply has_undefined_sound.
  - apply exact. revert built. apply is_built_sound, sound.
Qed.

Lemma on_record_sound said : is_on_record said = true -> holds said.
Proof.
  assert (listed : forall said, some (same_assertion said) (on_record here) = true -> holds said).
  { intros one member%(some_same _ same_assertion_sound). revert one member.
    apply Forall_forall, sound. }
  intros [| turned]%orb_true_iff; [auto |].
  destruct said as [| []]; [easy | ..]; apply listed in turned; cbn in *;
    auto using alike_symmetric.
Qed.

Lemma answer_of_sound asked is_so : answer_of asked = Some is_so -> is_passed val asked = is_so.
Proof.
  unfold answer_of. destruct (at_sight asked) eqn:seen; [intros [= <-]; now apply at_sight_sound |].
  now intros [_ ?%on_record_sound]%find_some.
Qed.

Section UnfoldingSound.
Variable inner : term -> term.
Hypothesis inner_value : forall t, val (inner t) = val t.
Local Notation basic_value := (value (basic (world_join W))).

Lemma decided_sound values env' : (forall u, val (values u) = env' u) ->
  forall asked is_so, decided inner values asked = Some is_so ->
    is_passed (basic_value env') asked = is_so.
Proof.
  intros same asked is_so <-%answer_of_sound.
  now rewrite (passed_map _ _ _ _ _ inner_value),
    (passed_map _ _ _ _ _ (value_basic _ _ _ _ _ same)).
Qed.

Lemma chosen_case_sound values env' cases body : (forall u, val (values u) = env' u) ->
  chosen_case inner values cases = Some body ->
    val body = first_result effects programs (basic_value env') cases.
Proof.
  intros same. induction cases as [| [tests result] later rest]; cbn; [now intros [= <-] |].
  destruct (all_of _ tests) as [passed |] eqn:answered; [| easy].
  replace (passes_all _ _ _ _) with passed.
  - destruct passed; [intros [= <-]; now apply value_basic | assumption].
  - symmetry. revert answered. apply all_of_sound. intros entry is_so.
    destruct (decided _ _ _) eqn:found; intros [= <-].
    now rewrite (decided_sound _ _ same _ _ found).
Qed.

Lemma rows_of_term_sound m given root parts found :
  rows_of_term inner m given root parts = Some found ->
  rows_for W m (map val given) root (map val parts) = found.
Proof.
  unfold rows_of_term, rows_for.
  induction (fst _) as [| asked yes on_yes no on_no]; cbn; [congruence |].
  destruct (decided _ _ _) as [is_so |] eqn:answered; [| easy].
  erewrite decided_sound; [| | exact answered]; [now destruct is_so |].
  intros u. now rewrite (in_chart_map val), <- without_effects_map.
Qed.

Lemma in_model_sound number given effect finish body :
  in_model inner number given effect finish = Some body ->
  let m := automaton_at W number in
  if test_is_a effects programs Eff (val effect)
  then exists root parts, effect = Term root parts /\
    body = finish parts (rows_for W m (map val given) root (map val parts))
      (effects_among (snd (chart_of W m root)) (map (state_of W m (map val given)) (map val parts)))
  else body = undefined_term.
Proof.
  unfold in_model. destruct (answer_of _) as [is_so |] eqn:answered; [| easy].
  apply answer_of_sound in answered. cbn in answered. rewrite answered.
  destruct is_so; [| now intros [= <-]]. destruct effect as [| root parts |]; try easy.
  destruct (rows_of_term _ _ _ _ _) as [found |] eqn:chosen; [| easy].
  destruct (all_found _ _) as [states |] eqn:each; intros [= <-]. exists root, parts.
  split; [reflexivity |]. rewrite (rows_of_term_sound _ _ _ _ _ chosen), map_map, effects_among_map.
  f_equal. symmetry. revert each. apply all_found_sound. intros part state. unfold state_of_term.
  pose proof (inner_value (Call (State_In number) (part :: given))) as same.
  destruct (inner _) as [| [] |]; intros [= <-]. cbn in same.
  destruct (test_is_a _ _ _ (val part)); congruence.
Qed.

Lemma as_effect_sound body t :
  as_effect inner body = Some t -> val t = if_effect effects programs (val body).
Proof.
  unfold as_effect, if_effect. destruct (at_sight _) as [is_so |] eqn:seen; intros [= <-].
  apply at_sight_sound in seen. cbn in seen. rewrite <- (inner_value body), seen.
  now destruct is_so.
Qed.

Lemma concat_unfolds t u result :
  unfolded inner Concat [t; u] = Some result -> val result = val (concat_term t u).
Proof.
  cbn [unfolded value map interpret basic]. unfold world_join.
  rewrite joined_unfolds by apply proper. unfold join_once.
  destruct (all_of _ _) as [are_effects |] eqn:answered; [| easy].
  apply (all_of_sound _ (fun side => is_passed val (Is Eff side))) in answered;
    [| auto using answer_of_sound].
  cbn in answered. rewrite andb_true_r in answered. rewrite answered.
  destruct are_effects; [| now intros [= <-]].
  destruct (chosen_case _ _ _) as [body |] eqn:chosen; [intros ->%as_effect_sound | easy].
  rewrite <- (world_tests_cases _ proper). f_equal. revert chosen. apply chosen_case_sound.
  now intros [].
Qed.

Lemma rest_unfolds number effect given result :
  unfolded inner (Rest_In number) (effect :: given) = Some result ->
  val result = val (Call (Rest_In number) (effect :: given)).
Proof.
  cbn [unfolded]. destruct (in_model _ _ _ _ _) as [body |] eqn:found; [| easy].
  intros ->%as_effect_sound. apply in_model_sound in found. cbv zeta in found.
  cbn [value map interpret].
  destruct (test_is_a _ _ _ (val effect)) eqn:member.
  - destruct found as (root & parts & -> & ->). cbn [value rest_of] in *. rewrite member. f_equal.
    apply value_basic. intros u. now rewrite (in_chart_map val), !map_map.
  - subst body. destruct (val effect). cbn [rest_of]. now rewrite member.
Qed.

Lemma unfolded_sound f arguments result :
  unfolded inner f arguments = Some result -> val result = val (Call f arguments).
Proof.
  destruct f as [place | | | | number | number], arguments as [| t others]; try discriminate.
  - destruct t, others; try discriminate. cbn. intros found%(map_nth_error val).
    symmetry. now apply nth_error_nth.
  - destruct t as [| root items |], others; intros [= <-]. now destruct root, items as [| ? []].
  - destruct others as [| u []]; try discriminate. apply concat_unfolds.
  - destruct t as [| root parts |], others; try discriminate. cbn [unfolded].
    destruct root, parts as [| ? [| ? []]]; intros [= <-]; rewrite inner_value; cbn;
      now rewrite ?map_map.
  - intros found%in_model_sound. cbv zeta in found. cbn [value map interpret].
    destruct (test_is_a _ _ _ _); [now destruct found as (? & ? & -> & ->) | now subst].
  - apply rest_unfolds.
Qed.

Lemma evaluated_once_value t : val (evaluated_once inner t) = val t.
Proof.
  pose proof (resolved_value effects programs val (fun _ _ => eq_refl) _ (true_case sound)) as kept.
  induction t as [| root parts each | f parts _] using term_induction; cbn [evaluated_once];
    [apply kept | cbn; rewrite map_map; f_equal; now apply map_ext_Forall |].
  destruct (unfolded _ _ _) eqn:found; [rewrite (unfolded_sound _ _ _ found) | rewrite kept];
    cbn [value]; rewrite map_map; f_equal; now apply map_ext.
Qed.
End UnfoldingSound.

Lemma evaluated_value t : val (evaluated t) = val t.
Proof.
  unfold evaluated. revert t. induction nesting; [reflexivity | now apply evaluated_once_value].
Qed.

Lemma is_seen_sound said : is_seen said = true -> holds said.
Proof.
  rewrite <- (holds_map _ _ _ _ _ _ evaluated_value). unfold is_seen.
  destruct (map_assertion evaluated said) as [is_so asked | is_so t u].
  - destruct (answer_of asked) eqn:found; [intros <-%eqb_prop; now apply answer_of_sound | easy].
  - destruct (same_term t u) eqn:same; [| apply on_record_sound].
    apply same_term_sound in same as <-. intros ->. now left.
Qed.
End Evaluation.

(* Adding an assertion to a case. Each time that more is known, the calls in the others may unfold
   further, so all are gone through again. None stands for a contradiction. *)

Fixpoint one_by_one {A State} (one : A -> State -> option State) (xs : list A) (state : State) :=
  match xs with [] => Some state | x :: xs => bind (one x state) (one_by_one one xs) end.

Section Branches.
Variable W : world.
Local Notation effects := (its_algebra W).
Local Notation programs := (its_language W).

Definition open_conjuncts (known : solution) (asked : test) : list test :=
  filter (fun part => match solved_answer effects known part with Some true => false | _ =>
    true end)
    (conjuncts asked).

Definition noting (is_so : bool) (asked : test) (known : solution) : option solution :=
  let deny part :=
    match solved_answer effects known part with
    | None => supposing effects false part known
    | Some _ => Some known
    end in
  match is_so, open_conjuncts known asked with
  | true, open => one_by_one (supposing effects true) open known
  | false, [] => None
  | false, [part] => deny part
  | false, _ => deny asked
  end.

Definition is_partial_call (t : term) : bool :=
  match t with Call (Concat | Rest_In _) _ => true | _ => false end.

(* What the unifier can learn from an assertion. *)
Definition lesson (said : assertion) : option (bool * test) :=
  match said with
  | Tested is_so (Is k t) =>
      if negb is_so && same_kind k Eff && is_partial_call t
      then Some (true, Fits t (Exactly undefined_term)) else None
  | Tested is_so asked => Some (is_so, asked)
  | Alike is_so t u =>
      if is_so && (same_term t undefined_term || same_term u undefined_term)
      then Some (true, Fits t (Exactly u)) else None
  end.

(* Whether an assertion holds, if that is plain. *)
Definition verdict_on (here : branch) (said : assertion) : option bool :=
  match said with
  | Tested is_so asked => option_map (eqb is_so) (at_sight W here asked)
  | Alike is_so t u => if same_term t u then Some is_so else None
  end.

Definition learning (said : assertion) (here : branch) : option branch :=
  option_map (fun known =>
    {| case_of := known; assumed := assumed here; on_record := on_record here;
       members_of := match said with
                     | Tested true (Is k t) =>
                         enrol effects programs nesting (members_of here) (k, t)
                     | _ => members_of here
                     end |})
    match lesson said with
    | Some (is_so, asked) => noting is_so asked (case_of here)
    | None => Some (case_of here)
    end.

Definition is_as_wise (old new : branch) : bool :=
  let size here := length (bindings (case_of here)) + length (remarks (case_of here)) in
  (size old =? size new) && (length (members_of old) =? length (members_of new)).

Definition heed (said : assertion) (here : branch) : option branch :=
  match verdict_on here said with
  | Some true => Some here
  | Some false => None
  | None => learning said here
  end.

Definition recording (place : nat) (said : assertion) (here : branch) : branch :=
  {| case_of := case_of here; members_of := members_of here; assumed := assumed here;
     on_record := firstn place (on_record here) ++ said :: skipn (S place) (on_record here) |}.

(* Goes round the assertions from [place] on, until none tells anything new. *)
Fixpoint going_round (fuel unseen place : nat) (here : branch) : option branch :=
  match fuel, unseen, nth_error (assumed here) place with
  | S fuel, S unseen, Some said =>
      let (said, count) := (map_assertion (evaluated W here) said, length (assumed here)) in
      bind (heed said here) (fun new =>
        going_round fuel (if is_as_wise here new then unseen else count)
          (if S place =? count then 0 else S place) (recording place said new))
  | _, _, _ => Some here
  end.

Definition unless_denied (here : branch) : option branch :=
  let is_denied said :=
    match said with
    | Tested false _ | Alike false _ _ => is_on_record here (opposite said)
    | _ => false
    end in
  if some is_denied (on_record here) then None else Some here.

(* The part of a branch in which these hold, the newest first. *)
Definition narrowed (more : list assertion) (here : branch) : option branch :=
  let new := {| case_of := case_of here; members_of := members_of here;
                assumed := more ++ assumed here; on_record := more ++ on_record here |} in
  bind (going_round (32 * length (assumed new)) (length more) 0 new) unless_denied.

Definition branch_of (all : list assertion) : option branch :=
  narrowed (rev all) (Build_branch (Build_solution [] []) [] [] []).

(** Soundness. *)

Hypothesis proper : is_proper_world W.
Variables (sigma : substitution) (goal : Prop) (env : unknown -> datum).
Local Notation val := (value (interpret W sigma) env).
Local Notation is_passed := (is_passed effects programs val).
Local Notation holds := (holds effects programs goal val).
Local Notation is_true_branch here := (is_true_branch W here sigma goal env).
Local Notation is_solution := (is_solution effects programs val).
Local Notation leads_on := (leads_on effects programs val).

Definition is_true_result (result : option branch) : Prop :=
  match result with Some here => is_true_branch here | None => goal end.

Lemma bind_is_true result next : is_true_result result ->
  (forall here, is_true_branch here -> is_true_result (next here)) ->
    is_true_result (bind result next).
Proof. destruct result; cbn; auto. Qed.

Lemma supposed is_so asked known :
  is_passed asked = is_so -> is_solution known -> leads_on (supposing effects is_so asked known).
Proof. intros <-. apply supposing_sound; [apply is_transitive_sound, proper | easy ..]. Qed.

Lemma open_conjuncts_exact known asked :
  is_solution known -> forallb is_passed (open_conjuncts known asked) = is_passed asked.
Proof.
  intros sound. rewrite <- conjuncts_exact. unfold open_conjuncts.
  induction (conjuncts asked) as [| part parts rest]; [reflexivity |]. cbn [filter forallb].
  destruct (solved_answer _ _ _) as [[] |] eqn:found; cbn [forallb]; rewrite rest; trivial.
  now rewrite (solved_sound _ proper _ _ _ _ _ sound found).
Qed.

Lemma noting_sound asked known :
  is_solution known -> leads_on (noting (is_passed asked) asked known).
Proof.
  intros sound. pose proof (open_conjuncts_exact _ asked sound) as open. unfold noting.
  destruct (is_passed asked) eqn:truth.
  - revert open. generalize (open_conjuncts known asked). intros parts. revert known sound.
    induction parts as [| part parts rest]; intros known sound; [now exists known |].
    intros [first later]%andb_prop. cbn. destruct (supposed _ _ _ first sound) as (more & -> & ?).
    now apply rest.
  - destruct (open_conjuncts known asked) as [| part []];
      [easy | cbn in open; rewrite andb_true_r in open |];
      (destruct (solved_answer _ _ _); [now exists known | now apply supposed]).
Qed.

Lemma partial_call_sound t :
  is_partial_call t = true -> is_passed (Is Eff t) = false -> val t = undefined.
Proof.
  assert (either :
    forall d, test_is_a effects programs Eff (if_effect effects programs d) = false ->
    if_effect effects programs d = undefined).
  { intros d. unfold if_effect. destruct (test_is_a _ _ _ d) eqn:member; congruence. }
  destruct t as [| | [] arguments]; try easy; intros _; cbn -[joined world_join].
  - destruct (map val arguments) as [| u [| v []]]; trivial. unfold world_join.
    rewrite joined_unfolds by apply proper. unfold join_once. destruct (_ && _); auto.
  - destruct (map val arguments) as [| [] given]; trivial. apply either.
Qed.

Lemma lesson_sound said is_so asked :
  holds said -> lesson said = Some (is_so, asked) -> is_passed asked = is_so.
Proof.
  destruct said as [truth [k t | |] | truth t u]; cbn [lesson]; intros holding;
    try (now intros [= <- <-]); destruct (_ && _) eqn:applies; intros [= <- <-]; apply passed_same.
  - rewrite !andb_true_iff, negb_true_iff, same_kind_exact in applies.
    destruct applies as [[-> ->] call]. now apply partial_call_sound.
  - apply andb_prop in applies as [-> [->%same_term_sound | ->%same_term_sound]%orb_prop];
      [| symmetry; apply alike_symmetric in holding]; exact (alike_undefined _ _ _ holding).
Qed.

Lemma learning_sound said here :
  holds said -> is_true_branch here -> is_true_result (learning said here).
Proof.
  intros holding sound. unfold learning.
  match goal with |- is_true_result (option_map _ ?known) =>
    assert (leads_on known) as (more & -> & still) end.
  { destruct (lesson said) as [[is_so asked] |] eqn:learnt;
      [| eexists; split; [easy | apply sound]].
    rewrite <- (lesson_sound _ _ _ holding learnt). apply noting_sound, sound. }
  split; trivial; try apply sound. cbn [members_of]. destruct said as [[] [] |]; try apply sound.
  apply enrol_sound; [apply sound |]. now apply test_is_a_exact; [apply proper |].
Qed.

Lemma heed_sound said here : holds said -> is_true_branch here -> is_true_result (heed said here).
Proof.
  intros holding sound. unfold heed.
  destruct (verdict_on here said) as [[] |] eqn:plain; auto using learning_sound.
  apply (not_both _ _ _ _ _ holding). destruct said as [is_so asked | is_so t u]; cbn in plain.
  - destruct (at_sight _ _ _) as [found |] eqn:seen; [| easy].
    apply (at_sight_sound _ _ proper _ _ _ sound) in seen. now destruct is_so, found.
  - destruct (same_term t u) eqn:same; [injection plain as -> | easy].
    apply same_term_sound in same as <-. now left.
Qed.

Lemma recording_sound place said here :
  holds said -> is_true_branch here -> is_true_branch (recording place said here).
Proof.
  intros holding [? ? ? records]. split; trivial. apply Forall_app. split.
  - now rewrite <- (firstn_skipn place), Forall_app in records.
  - rewrite <- (firstn_skipn (S place)), Forall_app in records. now constructor.
Qed.

Lemma going_round_sound fuel : forall unseen place here,
  is_true_branch here -> is_true_result (going_round fuel unseen place here).
Proof.
  induction fuel as [| fuel later]; intros [| unseen] place here sound; trivial. cbn [going_round].
  destruct (nth_error _ place) as [said |] eqn:found; [| assumption].
  apply nth_error_In, (proj1 (Forall_forall _ _) (true_assumptions _ _ _ _ _ sound)) in found.
  rewrite <- (holds_map _ _ _ _ _ _ (evaluated_value _ _ proper _ _ _ sound)) in found.
  apply bind_is_true; auto using heed_sound, recording_sound.
Qed.

Lemma unless_denied_sound here : is_true_branch here -> is_true_result (unless_denied here).
Proof.
  intros sound. unfold unless_denied. destruct (some _ _) eqn:clash; [| assumption].
  apply some_exact in clash as (said & member & denied).
  apply (proj1 (Forall_forall _ _) (true_records _ _ _ _ _ sound)) in member.
  apply (not_both _ _ _ _ _ member), (on_record_sound _ _ _ _ _ sound).
  now destruct said as [[] | []].
Qed.

Lemma narrowed_sound more here :
  Forall holds more -> is_true_branch here -> is_true_result (narrowed more here).
Proof.
  intros holding [? ? ? ?]. apply bind_is_true; [| exact unless_denied_sound].
  apply going_round_sound. split; trivial; now apply Forall_app.
Qed.

Lemma branch_of_sound all : Forall holds all -> is_true_result (branch_of all).
Proof. intros holding. apply narrowed_sound; [now apply Forall_rev | repeat constructor]. Qed.
End Branches.

(* What a proof may use without proving it. Each truth is one clause about x and y. *)

Inductive truth :=
| Roots (k : kind)               (* a member has a root of its kind, or is a variable *)
| Shaped_Labels                   (* a label has as many arguments as some shape *)
| Listed_Name (l : nat)          (* or as its name is listed with *)
| Listed                         (* a label is a listed one, or has a listed name *)
| Ordered                        (* what is under something else is a label or a listed name *)
| States (model : nat)
| Substitution_Keeps (k : kind)
| Substitution_Root (root : tag) (count : nat)
| No_Substitution (k : kind).

Notation x_term := (Meta The_X).
Notation y_term := (Meta The_Y).
Notation is_member k t := (Tested true (Is k t)).
Notation label_form l items := (Shaped Tag_Label [l; items]).

Definition none_of (t : term) (forms : list form) := map (fun f => Tested false (Fits t f)) forms.
Definition rooted (root : tag) (count : nat) : form := Shaped root (repeat Whatever count).

Definition applied_form (h : head) (parts : list form) : form :=
  match h with
  | Label l => label_form (Exactly (name_term l)) (Shaped Tag_List parts)
  | _ => Shaped (Tag_Head h) parts
  end.

Fixpoint choices {A} (places : list (list A)) : list (list A) :=
  match places with
  | [] => [[]]
  | first :: later => flat_map (fun x => map (cons x) (choices later)) first
  end.

Section Truths.
Variable W : world.
Local Notation effects := (its_algebra W).
Local Notation programs := (its_language W).
Local Notation in_language := (in_language effects programs).

Definition variable_forms (k : kind) : list form :=
  if has_variables programs k then [Shaped Tag_Variable [Exactly (Term (Tag_Kind k) []); Whatever]]
    else [].

Definition root_forms (k : kind) : list form :=
  let all := constructors effects in
  match k with
  | Typ => []
  | Lab => [rooted Tag_Label 2]
  | Eff => map (fun F =>
    rooted (Tag_Head (Constructor F)) (length (nth F all []))) (seq 0 (length all))
  | Own own => map (fun number =>
    rooted (Tag_Head (Constant own number)) 0) (seq 0 (nth own (constants effects) 0))
  end.

(* T with a variable in any of its places but the root. *)
Fixpoint generalised (T : typelike) : list form :=
  match T with
  | Apply h Ss =>
    map (applied_form h) (choices (map (fun U => generalised U ++ variable_forms (kind_of U)) Ss))
  | Var _ _ => [Exactly (quote (code T))]
  | Poly _ _ _ => [Whatever]
  end.

Fixpoint has_room (T : typelike) : bool :=
  has_variables programs (kind_of T) || match T with Apply _ Ss => existsb has_room Ss | _ =>
    true end.

(* No variable can stand in a label of a closed scope. *)
Definition keeps_labels : bool :=
  match closed_scope programs with
  | Some all => forallb (fun L => negb (existsb has_room (arguments_of L))) all
  | None => true
  end.

Definition of_label (name : form) (forms : list form) : list assertion :=
  is_member Lab x_term :: Tested true (Fits x_term (label_form name Whatever)) ::
  none_of x_term (distinct same_form forms).

Definition with_arguments (shape : list kind) :=
  label_form Whatever (rooted Tag_List (length shape)).

Definition denial_of (used : truth) : option (list assertion) :=
  let after := Call Substituted [x_term] in
  match used with
  | Roots Typ =>
      if has_variables programs Typ then None
      else Some [is_member Typ x_term; Tested true (Fits x_term any_variable)]
  | Roots k => Some (is_member k x_term :: none_of x_term (root_forms k ++ variable_forms k))
  | Shaped_Labels =>
    option_map (fun all => of_label Whatever (map with_arguments all)) (shapes programs)
  | Listed_Name l =>
      option_map (fun shape => of_label (Exactly (name_term l)) [with_arguments shape])
        (forced_shape effects programs (Label l) [])
  | Listed =>
      option_map (of_label Whatever)
        match closed_scope programs with
        | Some all => Some (flat_map generalised all)
        | None => option_map (map (fun l => label_form (Exactly (name_term l)) Whatever))
          (all_names programs)
        end
  | Ordered =>
      Some (Tested true (Under x_term y_term) :: Tested false (Fits x_term (Exactly y_term)) ::
        none_of (Term Tag_List [x_term; y_term])
          (map (fun '(l, m) =>
            Exactly (Term Tag_List [name_term l; name_term m])) (sublabels effects) ++
           [Shaped Tag_List [rooted Tag_Label 2; rooted Tag_Label 2]]))
  | States number =>
      let m := automaton_at W number in
      Some (is_member Eff x_term :: none_of (Call (State_In number) (x_term :: parameter_terms m))
        (map (fun state => Exactly (Term (Tag_State state) [])) (seq 0 (S (last_state m)))))
  | Substitution_Keeps k => if keeps_labels
    then Some [is_member k x_term; Tested false (Is k after)] else None
  | Substitution_Root root count =>
      Some (Tested true (Fits after (rooted root count)) :: none_of x_term [rooted root count;
        any_variable])
  | No_Substitution k =>
      if has_no_variables programs
        then Some [is_member k x_term; Tested false (Fits after (Exactly x_term))] else None
  end.

Lemma no_room_for_variables sigma tau T : (forall k index, kind_of (tau k index) = k) ->
  in_language T -> has_room (subst tau T) = false -> subst sigma T = T.
Proof.
  intros keeps_kinds.
  induction T as [k index | h Ss each |] using typelike_induction; intros member none.
  - apply variable_is_polymorphic in member. rewrite <- (keeps_kinds k index) in member.
    cbn [subst] in none. destruct (tau k index); cbn [has_room] in none; now rewrite member in none.
  - cbn [subst has_room] in *. apply orb_false_iff in none as [_ none]. f_equal.
    apply parts_in_language in member. induction each as [| T Ss first _ rest]; [reflexivity |].
    inversion_clear member. apply orb_false_iff in none as [? ?]. cbn. f_equal; auto.
  - cbn in none. now rewrite orb_true_r in none.
Qed.

Lemma keeps_labels_sound : keeps_labels = true -> labels_survive effects programs.
Proof.
  unfold keeps_labels. intros kept l Ss sigma member kinds.
  pose proof (head_takes _ _ _ _ member) as known.
  destruct (closed_scope programs) as [all |] eqn:closed.
  - replace (map _ Ss) with Ss; [assumption |]. destruct known as (_ & _ & listed & _).
    destruct (listed _ closed) as (tau & keeps_kinds & instance). rewrite forallb_forall in kept.
    apply kept, negb_true_iff in instance. apply parts_in_language in member.
    clear - member instance keeps_kinds.
    induction member; [reflexivity |]. apply orb_false_iff in instance as [? ?].
    cbn. f_equal; [symmetry; eapply no_room_for_variables |]; eauto.
  - cbn in known. unfold has_label in *. rewrite kinds, closed. now intuition.
Qed.

Section Forms.
Variables (I : interpretation) (env : unknown -> datum).
Local Notation has_form := (has_form (value I env)).

Lemma rooted_exact root count d :
  has_form (rooted root count) d = true <->
    exists parts, d = Datum root parts /\ length parts = count.
Proof.
  assert (each :
    forall parts, all_pairs has_form (repeat Whatever count) parts = (length parts =? count)).
  { induction count; intros []; cbn; auto. }
  unfold rooted. rewrite has_shape.
  split; intros (parts & -> & same); exists parts; now rewrite each, Nat.eqb_eq in *.
Qed.

Lemma has_root root parts count :
  length parts = count -> has_form (rooted root count) (Datum root parts) = true.
Proof. rewrite rooted_exact. eauto. Qed.

Lemma variable_has_form k index : in_language (Var k index) ->
  exists f, In f (variable_forms k) /\ has_form f (code (Var k index)) = true.
Proof.
  intros free%variable_is_polymorphic. unfold variable_forms. rewrite free.
  eexists. split; [now left |]. apply has_shape. eexists. split; [reflexivity |].
  cbn -[test_equal]. now rewrite (proj2 (test_equal_exact _ _ _)).
Qed.

Lemma member_has_root k T : k <> Typ -> belongs effects programs k T ->
  exists f, In f (root_forms k ++ variable_forms k) /\ has_form f (code T) = true.
Proof.
  intros no_type [member <-]. destruct T as [k index | h Ss |]; [| | easy].
  { destruct (variable_has_form _ _ member) as (f & ? & ?). eauto with datatypes. }
  apply head_takes in member. destruct h as [l | F | | own number |]; try easy; cbn in member.
  - eexists. split; now try left.
  - eexists. split; [apply in_or_app; left; apply in_map_iff; exists F; split; [reflexivity |] |].
    + apply in_seq. split; [apply Nat.le_0_l | apply nth_error_Some; congruence].
    + apply has_root. now rewrite (nth_error_nth _ _ _ member), !map_length.
  - destruct member as [-> less].
    eexists. split;
      [apply in_or_app; left; apply in_map_iff; exists number; split; [reflexivity |] |].
    + apply in_seq. now split; [apply Nat.le_0_l |].
    + now apply has_root.
Qed.

Lemma has_applied_form h forms parts :
  all_pairs has_form forms parts = true -> has_form (applied_form h forms) (applied h parts) = true.
Proof.
  intros all. destruct h; apply has_shape; eexists; (split; [reflexivity |]); trivial.
  cbn -[test_equal]. now rewrite (proj2 (test_equal_exact _ _ _)), all.
Qed.

Lemma generalised_sound tau T : (forall k index, kind_of (tau k index) = k) -> in_language T ->
  exists f, has_form f (code T) = true /\
    In f (if is_variable T then variable_forms (kind_of (subst tau T))
      else generalised (subst tau T)).
Proof.
  intros keeps_kinds.
  induction T as [k index | h Ss each |] using typelike_induction; intros member.
  - destruct (variable_has_form _ _ member) as (f & ? & ?). exists f. cbn [is_variable subst].
    now rewrite keeps_kinds.
  - cbn [is_variable subst generalised code]. set (places := map _ (map _ Ss)).
    enough (exists forms, In forms (choices places) /\
      all_pairs has_form forms (map code Ss) = true)
      as (forms & ? & ?) by eauto using has_applied_form, in_map.
    apply parts_in_language in member. subst places.
    induction each as [| T Ss first _ rest]; [exists []; cbn; auto |]. inversion_clear member.
    destruct first as (f & fitting & listed), rest as (forms & ? & ?); trivial.
    exists (f :: forms). cbn. rewrite fitting. split; [| assumption]. apply in_flat_map. exists f.
    split; [destruct (is_variable T) |]; auto using in_map with datatypes.
  - exists Whatever. cbn. auto.
Qed.
End Forms.

Hypothesis proper : is_proper_world W.
Variables (sigma : substitution) (goal : Prop) (env : unknown -> datum).
Hypothesis substituting : @is_substitution effects programs sigma.
Local Notation val := (value (interpret W sigma) env).
Local Notation holds := (holds effects programs goal val).
Local Notation is_refuted := (is_refuted effects programs goal val).

Lemma holds_member k t : holds (is_member k t) <-> is_a effects programs k (val t).
Proof. apply test_is_a_exact, proper. Qed.

Lemma one_of_forms t forms f :
  In f forms -> has_form val f (val t) = true -> is_refuted (none_of t forms).
Proof.
  intros member fitting all. unfold none_of in all. rewrite Forall_map, Forall_forall in all.
  apply all in member. cbn in member. congruence.
Qed.

Lemma refuted_member k denial :
  (forall T, env The_X = code T -> belongs effects programs k T -> is_refuted denial) ->
  is_refuted (is_member k x_term :: denial).
Proof.
  intros refuted [(T & ? & ?)%holds_member ?]%Forall_cons_iff. eapply refuted; eassumption.
Qed.

Lemma of_label_sound name forms :
  (forall l Ss, in_language (named l Ss) -> has_form val name (name_datum l) = true ->
     exists f, In f forms /\ has_form val f (code (named l Ss)) = true) ->
  is_refuted (of_label name forms).
Proof.
  intros covered. apply refuted_member.
  intros T coded [member kind] [named_so others]%Forall_cons_iff.
  read_holds. cbn [is_passed value] in named_so. rewrite coded in named_so.
  destruct (label_cases _ kind) as [[index ->] | (l & Ss & ->)]; [easy |].
  apply andb_prop in named_so as [_ [named_so _]%andb_prop].
  destruct (covered l Ss member named_so)
    as (f & listed%(distinct_keeps _ same_form_sound) & fitting).
  revert others. apply (one_of_forms _ _ f listed). cbn [value]. now rewrite coded.
Qed.

Lemma has_arguments l Ss :
  has_form val (with_arguments (map kind_of Ss)) (code (named l Ss)) = true.
Proof.
  apply has_shape. eexists. split; [reflexivity |]. cbn [all_pairs].
  now rewrite has_root by now rewrite !map_length.
Qed.

Lemma subst_root d : has_form val any_variable d = true \/
  exists root parts parts', d = Datum root parts /\ subst_datum sigma d = Datum root parts' /\
    length parts' = length parts.
Proof.
  destruct d as [[] [| ? [| ? []]]]; try (now left); right; do 3 eexists; repeat split;
    cbn; now rewrite map_length.
Qed.

Proposition truth_is_true used denial : denial_of used = Some denial -> is_refuted denial.
Proof.
  destruct used as [k | | l | | | number | k | root count | k]; unfold denial_of.
  - assert (k <> Typ -> is_refuted
      (is_member k x_term :: none_of x_term (root_forms k ++ variable_forms k))) as roots.
    { intros no_type. apply refuted_member. intros T coded member.
      destruct (member_has_root (interpret W sigma) env k T) as (f & listed & ?); trivial.
      apply (one_of_forms _ _ f listed). cbn [value]. now rewrite coded. }
    destruct k; try (intros [= <-]; now apply roots).
    destruct (has_variables _ _) eqn:none; intros [= <-]. apply refuted_member.
    intros T coded [member kind] variable%Forall_inv. read_holds. cbn [is_passed value] in variable.
    rewrite coded, variable_form in variable. destruct T; try easy.
    apply variable_is_polymorphic in member. cbn in kind. congruence.
  - destruct (shapes programs) as [all |] eqn:listed; intros [= <-]. apply of_label_sound.
    intros l Ss (_ & shaped & _)%head_takes _. eauto using has_arguments, in_map.
  - cbn. destruct (find _ _) as [[m shape] |] eqn:found; intros [= <-]. apply of_label_sound.
    apply find_some in found as [listed <-%Nat.eqb_eq].
    intros l Ss [shaped _]%head_takes [= ->]%test_equal_exact. rewrite <- (shaped _ listed).
    eauto using has_arguments, in_eq.
  - destruct (closed_scope programs) as [all |] eqn:closed;
      [| destruct (all_names programs) eqn:names];
      intros [= <-]; apply of_label_sound; intros l' Ss member _;
      destruct (head_takes _ _ _ _ member) as (_ & _ & instance & listed).
    + destruct (instance _ closed) as (tau & keeps_kinds & ?).
      destruct (generalised_sound (interpret W sigma) env _ _ keeps_kinds member) as (f & ? & ?).
      exists f. rewrite in_flat_map. eauto.
    + eexists. split; [apply in_map_iff; eauto |]. cbn -[test_equal].
      now rewrite (proj2 (test_equal_exact _ _ _)).
  - intros [= <-] [ordered%is_under_exact [different others]%Forall_cons_iff]%Forall_cons_iff.
    read_holds. rewrite <- not_true_iff_false, passed_same in different.
    revert others.
    cbn [value] in *.
    inversion ordered as [| l m listed x_is y_is | l m items _ x_is y_is]; [congruence | |].
    + apply orb_prop in listed as [?%Nat.eqb_eq | ([l' m'] & listed & same)%existsb_exists];
        [congruence |].
      apply andb_prop in same as [<-%Nat.eqb_eq <-%Nat.eqb_eq].
      eapply one_of_forms; [apply in_or_app; left; apply in_map_iff; now exists (l', m') |].
      apply test_equal_exact. cbn. now rewrite <- x_is, <- y_is.
    + eapply one_of_forms; [apply in_or_app; right; now left |]. cbn. now rewrite <- x_is, <- y_is.
  - intros found.
    replace denial with (is_member Eff x_term :: tl denial) by now injection found as <-.
    intros [member others]%Forall_cons_iff. revert others.
    apply (f_equal (option_map (@tl _))) in found.
    cbn [option_map tl] in found. remember (seq 0 _) as states. injection found as <-. subst states.
    eapply one_of_forms;
      [apply in_map_iff; eexists; split; [reflexivity | apply (state_is_listed W)] |].
    apply test_equal_exact. cbn in member |- *. now rewrite member.
  - destruct keeps_labels eqn:kept; intros [= <-]. apply refuted_member.
    intros T coded member denied%Forall_inv. revert denied.
    apply (not_both _ _ _ _ (is_member k _)), holds_member.
    cbn. rewrite coded, subst_code, is_a_code. auto using belongs_subst, keeps_labels_sound.
  - intros [= <-] [(after & after_is & <-)%rooted_exact others]%Forall_cons_iff. revert others.
    cbn in after_is.
    destruct (subst_root (env The_X)) as [variable | (other & parts & parts' & x_is & same & ?)].
    + apply (one_of_forms x_term [_; _] any_variable); auto with datatypes.
    + eapply (one_of_forms x_term [_; _]); [now left |]. apply rooted_exact. exists parts. cbn.
      split; congruence.
  - destruct (has_no_variables _) eqn:none; intros [= <-]. apply refuted_member.
    intros T coded [member _] denied%Forall_inv. revert denied.
    apply (not_both _ _ _ _ (Tested true _)), passed_same.
    cbn. rewrite coded, subst_code, subst_ground; eauto using ground_without_variables.
Qed.
End Truths.

(* The rules as clauses, and derivations between terms, which hold wherever their steps apply. *)

(* One step, in either direction and at any depth. *)
Inductive reason :=
  Of_Rule (number : nat) (values : list (unknown * term)) | Of_Hypothesis (t u : term).

Record calculation := { starting_at : term; moves : list (reason * term) }.

Fixpoint differ_once (related : term -> term -> bool) (Ks : list kind) (ts us : list term) : bool :=
  match Ks, ts, us with
  | k :: Ks, t :: ts, u :: us =>
      if same_term t u then differ_once related Ks ts us
      else same_kind k Eff &&> all_pairs same_term ts us &&> related t u
  | _, _, _ => false
  end.

Lemma differ_once_sound related Ks : forall ts us, differ_once related Ks ts us = true ->
  exists before t u after, ts = before ++ t :: after /\ us = before ++ u :: after /\
    nth_error Ks (length before) = Some Eff /\ related t u = true.
Proof.
  induction Ks as [| k Ks rest]; intros [| t ts] [| u us]; try easy. cbn.
  destruct (same_term t u) eqn:same.
  - apply same_term_sound in same as <-. intros (before & t' & u' & after & -> & -> & ?)%rest.
    now exists (t :: before), t', u', after.
  - intros [[->%same_kind_exact others]%andb_prop ?]%andb_prop.
    apply all_pairs_same in others as <-; [now exists [], t, u, ts |].
    apply Forall_forall. auto using same_term_sound.
Qed.

Section Calculations.
Variable W : world.
Local Notation effects := (its_algebra W).
Local Notation programs := (its_language W).
Local Notation rules := (rule_schemas (its_outline W)).

Definition rule_premises (one : schema) : list assertion :=
  is_member Eff (first_term one) :: is_member Eff (second_term one) ::
  map (fun entry => Tested (fst entry) (snd entry)) (tests_of effects one).

Definition rule_denial (one : schema) :=
  rule_premises one ++ [Alike false (first_term one) (second_term one)].

Fixpoint is_one_step (fuel : nat) (old new from to : term) : bool :=
  (same_term from old &&> same_term to new) ||> (same_term from new &&> same_term to old) ||>
  match fuel, from, to with
  | S fuel, Term (Tag_Head (Constructor F)) ts, Term root us =>
      same_tag root (Tag_Head (Constructor F)) &&>
      differ_once (is_one_step fuel old new) (nth F (constructors effects) []) ts us
  | _, _, _ => false
  end.

(* What a step assumes, and the two effects that it puts for each other. *)
Definition exchanged (why : reason) : option (list assertion * term * term) :=
  match why with
  | Of_Hypothesis t u => Some ([Alike true t u], t, u)
  | Of_Rule number values =>
      let put := term_at (giving values) in
      option_map (fun one => (map (map_assertion put) (rule_premises one), put (first_term one),
        put (second_term one)))
        (nth_error rules number)
  end.

(* What a derivation assumes, and where it ends. *)
Fixpoint followed (from : term) (steps : list (reason * term)) : option (list assertion * term) :=
  match steps with
  | [] => Some ([], from)
  | (why, to) :: later =>
      match exchanged why, followed to later with
      | Some (premises, old, new), Some (others, last) =>
          if is_one_step nesting old new from to
            then Some (is_member Eff to :: premises ++ others, last) else None
      | _, _ => None
      end
  end.

(* An effect is in the language if the arguments of its constructor are. *)
Fixpoint by_parts (fuel : nat) (said : assertion) : list assertion :=
  match fuel, said with
  | S fuel, is_member Eff (Term (Tag_Head (Constructor F)) parts) =>
      match nth_error (constructors effects) F with
      | Some Ks =>
          if length Ks =? length parts
          then flat_map (fun '(k, part) => by_parts fuel (is_member k part)) (combine Ks parts)
            else [said]
      | None => [said]
      end
  | _, _ => [said]
  end.

Definition calculation_denial (one : calculation) : option (list assertion) :=
  option_map (fun '(premises, last) =>
    Alike false (starting_at one) last ::
    distinct same_assertion
      (flat_map (by_parts nesting) (is_member Eff (starting_at one) :: premises)))
    (followed (starting_at one) (moves one)).

Hypothesis proper : is_proper_world W.
Variables (sigma : substitution) (goal : Prop).
Local Notation val := (value (interpret W sigma)).
Local Notation holds env := (holds effects programs goal (val env)).
Local Notation is_refuted env := (is_refuted effects programs goal (val env)).
Local Notation are_alike := (are_alike effects programs).
Local Notation is_a := (is_a effects programs).

Lemma rule_is_proper one : In one rules -> is_proper_schema effects one = true.
Proof. revert one. apply forallb_forall, proper. Qed.

Lemma rule_gives_alike one env : In one rules -> Forall (holds env) (rule_premises one) ->
  are_alike (val env (first_term one)) (val env (second_term one)).
Proof.
  intros listed [first [second passed]%Forall_cons_iff]%Forall_cons_iff.
  rewrite Forall_map in passed.
  apply (holds_member _ proper) in first as (x & x_is & first), second as (y & y_is & second).
  destruct (schema_instance _ _ (world_is_plain _ proper) (interpret W sigma) (fun _ => eq_refl) _
    (rule_is_proper _ listed) _ _ _ x_is y_is passed) as (_ & x_cooked & y_cooked & met).
  rewrite x_is, y_is. apply equiv_alike, By_Rule; trivial. rewrite x_cooked, y_cooked.
  exact (proj1 (Forall_forall _ _)
    (rules_are_sound _ _ _ (world_is_outlined _ proper)) _ listed _ met).
Qed.

Lemma rule_is_listed x y env :
  rule effects x y -> belongs effects programs Eff x -> belongs effects programs Eff y ->
  exists one b, let env :=
    with_binding_of b env in In one rules /\ Forall (holds env) (rule_premises one) /\
    val env (first_term one) = code x /\ val env (second_term one) = code y.
Proof.
  intros ruled first second.
  destruct (rules_are_complete _ _ _ (world_is_outlined _ proper) _ _ ruled)
    as (number & one & b & listed%nth_error_In & -> & -> & met); [destruct first, second; auto |].
  destruct (read_schema _ _ (world_is_plain _ proper) (interpret W sigma) (fun _ => eq_refl) _
    (rule_is_proper _ listed) (with_binding_of b env) b) as (x_is & y_is & passed);
      [now intros [] |].
  exists one, b. repeat split; trivial. apply Forall_cons; [| apply Forall_cons].
  - apply (holds_member _ proper). now rewrite x_is, is_a_code.
  - apply (holds_member _ proper). now rewrite y_is, is_a_code.
  - apply Forall_map. now apply passed.
Qed.

Lemma rule_is_refuted one env : In one rules -> is_refuted env (rule_denial one).
Proof.
  intros listed [premises denied%Forall_inv]%Forall_app. now apply denied, rule_gives_alike.
Qed.

Lemma alike_around F before u after :
  nth_error (nth F (constructors effects) []) (length before) = Some Eff ->
  is_a Eff (Datum (Tag_Head (Constructor F)) (before ++ u :: after)) ->
  is_a Eff u /\ forall v, are_alike u v ->
    are_alike (Datum (Tag_Head (Constructor F)) (before ++ u :: after))
              (Datum (Tag_Head (Constructor F)) (before ++ v :: after)).
Proof.
  intros place (T & coded & member). symmetry in coded.
  apply (code_is_applied _ (Constructor F)) in coded as (Ss & -> & coded). symmetry in coded.
  apply map_eq_app in coded as (earlier & ? & -> & <- & (a & later & -> & <- & <-)%map_eq_cons).
  rewrite map_length in place. destruct (belongs_around _ _ _ _ _ _ place member) as [part _].
  split; [now exists a |]. intros v (b & -> & _ & same)%alike_effects; [| assumption].
  rewrite <- !map_cons, <- !map_app.
  apply (equiv_alike _ _ (Apply (Constructor F) _) (Apply (Constructor F) _) member).
  now apply By_Congruence.
Qed.

Lemma one_step_sound env old new : are_alike (val env old) (val env new) -> forall fuel from to,
  is_one_step fuel old new from to = true -> is_a Eff (val env from) ->
    are_alike (val env from) (val env to).
Proof.
  intros same. induction fuel as [| fuel deeper]; intros from to; cbn [is_one_step];
    intros [[[->%same_term_sound ->%same_term_sound]%andb_prop
      | [->%same_term_sound ->%same_term_sound]%andb_prop]%orb_prop | inside]%orb_prop;
    auto using alike_symmetric; [easy |].
  destruct from as [| [| | | [] | | | | |] ts |], to as [| root us |]; try discriminate inside.
  apply andb_prop in inside
    as [->%same_tag_exact (before & t & u & after & -> & -> & place & step)%differ_once_sound].
  cbn [value]. rewrite !map_app. cbn [map].
  intros [part around]%alike_around; [auto | now rewrite map_length].
Qed.

Lemma followed_sound env steps :
  forall from premises last, followed from steps = Some (premises, last) ->
  Forall (holds env) (is_member Eff from :: premises) -> are_alike (val env from) (val env last).
Proof.
  induction steps as [| [why to] later rest]; intros from premises last; cbn [followed].
  { intros [= <- <-] _. now left. }
  destruct (exchanged why) as [[[own old] new] |] eqn:sides; [| easy].
  destruct (followed to later) as [[others final] |] eqn:onwards; [| easy].
  destruct (is_one_step _ _ _ _ _) eqn:step; intros [= <- <-].
  intros [first%(holds_member _ proper)
    [second [applies ?]%Forall_app]%Forall_cons_iff]%Forall_cons_iff.
  apply alike_transitive with (val env to); [| eauto]. revert step first. apply one_step_sound.
  destruct why as [number values |]; cbn [exchanged] in sides;
    [| injection sides as <- <- <-; exact (Forall_inv applies)].
  destruct (nth_error rules number) as [one |] eqn:listed; [| easy]. cbn [option_map] in sides.
  remember (map _ (rule_premises one)) as instance. injection sides as <- <- <-. subst instance.
  pose proof (value_at_values (interpret W sigma) env _ (giving values) (fun _ => eq_refl)) as same.
  rewrite !same. apply rule_gives_alike; [eauto using nth_error_In |].
  now apply (all_hold_map _ _ _ _ _ _ same).
Qed.

Lemma by_parts_sound env fuel :
  forall said, Forall (holds env) (by_parts fuel said) -> holds env said.
Proof.
  induction fuel as [| fuel deeper]; intros said; cbn [by_parts]; [apply Forall_inv |].
  destruct said as [[] [[] [| [| | | [| F | | |] | | | | |] parts |] | |] |]; try apply Forall_inv.
  destruct (nth_error _ F) as [Ks |] eqn:found; [| apply Forall_inv].
  destruct (Nat.eqb_spec (length Ks) (length parts)) as [count |]; [| apply Forall_inv].
  intros each%Forall_flat_map. apply (holds_member _ proper).
  assert (Forall2 is_a Ks (map (val env) parts)) as (Ss & coded & <- & members)%all_are.
  { clear found. revert parts count each. induction Ks; intros [| part parts] [=]; constructor;
      inversion_clear each; [apply (holds_member _ proper _ goal) |]; auto. }
  exists (Apply (Constructor F) Ss). cbn. rewrite coded. repeat split. now constructor.
Qed.

Proposition calculation_is_refuted one denial env :
  calculation_denial one = Some denial -> is_refuted env denial.
Proof.
  unfold calculation_denial. destruct (followed _ _) as [[premises last] |] eqn:steps; [| easy].
  cbn [option_map]. remember (flat_map _ _) as parts. intros [= <-] [denied all]%Forall_cons_iff.
  apply denied, (followed_sound _ _ _ _ _ steps). subst parts.
  apply (incl_Forall (distinct_keeps _ same_assertion_sound _)), Forall_flat_map in all.
  revert all. apply Forall_impl, by_parts_sound.
Qed.
End Calculations.

(* A script is a tree of cases. It leads from the denial of a clause to a contradiction. *)

Inductive origin :=
| From_Rule (number : nat)
| From_Truth (used : truth)
| From_Known (number :
  nat)         (* among the clauses of models, calculations and earlier lemmas *)
| From_Given (number : nat)
| From_Induction (number : nat).    (* among those of the task itself, at smaller values *)

Inductive script :=
| Done
(* [so] finishes the case in which the assertion holds. In [rest] it does not. *)
| Split (said : assertion) (so rest : script)
(* All of this instance of a denial holds, but for one assertion at most. In [rest] that does
   not. *)
| Use (from : origin) (values : list (unknown * term)) (rest : script).

(* Clauses to prove, for any values of the fixed unknowns of which the given clauses are true. *)
Record task := { denials : list (list assertion); given_denials : list (list assertion); is_fixed :
  unknown -> bool }.

(* The unknowns that the induction is on, and a script for each clause. *)
Record argument := { induction_on : list unknown; scripts : list script }.

Fixpoint datum_size (d : datum) : nat := let (_, parts) := d in S (list_sum (map datum_size parts)).

Definition is_inside (part whole : term) : bool :=
  match whole with Term _ parts => some (is_part part) parts | _ => false end.

Lemma part_is_smaller I env part whole :
  (is_inside part whole = true -> datum_size (value I env part) < datum_size (value I env whole)) /\
  (is_part part whole = true -> datum_size (value I env part) <= datum_size (value I env whole)).
Proof.
  assert (weaker : forall whole,
    (is_inside part whole = true ->
      datum_size (value I env part) < datum_size (value I env whole)) ->
    is_part part whole = true -> datum_size (value I env part) <= datum_size (value I env whole)).
  { intros [] strict [<-%same_term_sound | ?%strict]%orb_prop; lia. }
  enough (strict : is_inside part whole = true ->
    datum_size (value I env part) < datum_size (value I env whole)) by auto.
  induction whole as [| root parts each |] using term_induction; try easy. cbn.
  induction each as [| t parts first _ rest]; [easy |].
  intros [?%(weaker _ first) | ?%rest]%orb_prop; cbn; unfold list_sum in *; lia.
Qed.

Section Scripts.
Variables (W : world) (known : list (list assertion)).
Local Notation effects := (its_algebra W).
Local Notation programs := (its_language W).

Section Following.
Variables (todo : task) (on : list unknown) (finish : branch -> bool).

Definition is_smaller (here : branch) (values : list (unknown * term)) : bool :=
  let pairs := map (fun u => (evaluated W here (giving values u), evaluated W here (Meta u))) on in
  forallb (fun '(new, old) => is_part new old) pairs &&
    existsb (fun '(new, old) => is_inside new old) pairs.

Definition denial_from (here : branch) (from : origin) (values : list (unknown * term)) :=
  let leaves_fixed := forallb (fun entry => negb (is_fixed todo (fst entry))) values in
  match from with
  | From_Rule number => option_map (rule_denial W) (nth_error (rule_schemas (its_outline W)) number)
  | From_Truth used => denial_of W used
  | From_Known number => nth_error known number
  | From_Given number => if leaves_fixed then nth_error (given_denials todo) number else None
  | From_Induction number => if leaves_fixed && is_smaller here values
    then nth_error (denials todo) number else None
  end.

Definition using_denial (here : branch) (denial : list assertion) (next : option branch -> bool) :=
  match filter (fun said => negb (is_seen W here said)) denial with
  | [] => true
  | [said] => next (narrowed W [opposite said] here)
  | _ => false
  end.

(* [finish] decides on a case that ends without a contradiction. *)
Fixpoint is_followed (steps : script) (reached : option branch) : bool :=
  match reached, steps with
  | None, _ => true
  | Some here, Done => finish here
  | Some here, Split said so rest =>
      is_followed so (narrowed W [said] here) &&> using_denial here [said] (is_followed rest)
  | Some here, Use from values rest =>
      match denial_from here from values with
      | Some denial => using_denial here (assertions_at (giving values) denial) (is_followed rest)
      | None => false
      end
  end.
End Following.

Definition settles (todo : task) (given : argument) : bool :=
  all_pairs (fun denial steps =>
    is_followed todo (induction_on given) (fun _ => false) steps (branch_of W denial))
    (denials todo) (scripts given).

(** Soundness. *)

Hypothesis proper : is_proper_world W.
Variables (sigma : substitution) (goal : Prop).
Hypothesis substituting : @is_substitution effects programs sigma.
Local Notation val := (value (interpret W sigma)).
Local Notation holds env := (holds effects programs goal (val env)).
Local Notation is_refuted env := (is_refuted effects programs goal (val env)).
Local Notation is_true_branch env here := (is_true_branch W here sigma goal env).

Definition is_always_refuted (denial : list assertion) : Prop := forall env, is_refuted env denial.

Hypothesis known_are_true : Forall is_always_refuted known.

Definition keeps_fixed (todo : task) (env env' : unknown -> datum) : Prop :=
  forall u, is_fixed todo u = true -> env' u = env u.

Definition is_given (todo : task) (env : unknown -> datum) : Prop :=
  forall env', keeps_fixed todo env env' -> Forall (is_refuted env') (given_denials todo).

Definition is_done (todo : task) : Prop :=
  forall env, is_given todo env -> Forall (is_refuted env) (denials todo).

Definition weight_of (on : list unknown) (env : unknown -> datum) :=
  list_sum (map (fun u => datum_size (env u)) on).

Lemma is_smaller_sound on here values env :
  is_true_branch env here -> is_smaller on here values = true ->
  weight_of on (fun u => val env (giving values u)) < weight_of on env.
Proof.
  intros sound. unfold is_smaller, weight_of, list_sum.
  match goal with |- ?all && ?one = true -> ?new < ?old =>
    enough (both : all = true -> new <= old /\ (one = true -> new < old)) end.
  { intros [? ?]%andb_prop. now apply both. }
  induction on as [| u on rest]; [easy |]. cbn [map forallb existsb fold_right].
  destruct (part_is_smaller (interpret W sigma) env (evaluated W here (giving values u))
    (evaluated W here (Meta u))) as [strict weak].
  rewrite !(evaluated_value _ _ proper _ _ _ sound) in strict, weak. cbn [value] in strict, weak.
  intros [?%weak [? later]%rest]%andb_prop. split; [| intros [?%strict | ?%later]%orb_prop]; lia.
Qed.

Lemma using_denial_sound env here denial next : is_true_branch env here -> is_refuted env denial ->
  (forall reached, is_true_result W sigma goal env reached -> next reached = true -> goal) ->
  using_denial here denial next = true -> goal.
Proof.
  intros sound refuted onwards. unfold using_denial.
  assert (open :
    Forall (holds env) (filter (fun said => negb (is_seen W here said)) denial) -> goal).
  { intros all. apply refuted. rewrite Forall_forall in *. intros said member.
    destruct (is_seen W here said) eqn:seen;
      [exact (is_seen_sound _ _ proper _ _ _ sound _ seen) |].
    apply all, filter_In. now rewrite seen. }
  destruct (filter _ denial) as [| said []]; [auto | | easy]. intros followed.
  apply (either_way effects programs goal (val env) said); [auto |]. intros other.
  revert followed. apply onwards, narrowed_sound; auto.
Qed.

Section FollowingSound.
Variables (todo : task) (on : list unknown) (finish : branch -> bool) (env : unknown -> datum).
Hypothesis given : is_given todo env.
Hypothesis smaller :
  forall env', keeps_fixed todo env env' -> weight_of on env' < weight_of on env ->
  Forall (is_refuted env') (denials todo).
Hypothesis finished : forall here, is_true_branch env here -> finish here = true -> goal.

Lemma denial_from_sound here from values denial : is_true_branch env here ->
  denial_from todo on here from values = Some denial ->
    is_refuted (fun u => val env (giving values u)) denial.
Proof.
  intros sound.
  assert (kept : forallb (fun entry => negb (is_fixed todo (fst entry))) values = true ->
    keeps_fixed todo env (fun u => val env (giving values u))).
  { intros all u fixed. induction values as [| [v t] others rest]; [reflexivity |].
    apply andb_prop in all as [free ?]. cbn in *. destruct (same_unknown u v) eqn:same; [| auto].
    apply same_unknown_exact in same as <-. now rewrite fixed in free. }
  destruct from; cbn [denial_from].
  - destruct (nth_error _ _) eqn:listed; intros [= <-]. eauto using rule_is_refuted, nth_error_In.
  - now apply truth_is_true.
  - intros member%nth_error_In. now apply (proj1 (Forall_forall _ _) known_are_true).
  - destruct (forallb _ _); [intros member%nth_error_In | easy]. revert denial member.
    apply Forall_forall. auto.
  - destruct (_ && _) eqn:allowed; [intros member%nth_error_In | easy]. revert denial member.
    apply andb_prop in allowed as [? ?]. apply Forall_forall. eauto using is_smaller_sound.
Qed.

Lemma is_followed_sound steps : forall reached, is_true_result W sigma goal env reached ->
  is_followed todo on finish steps reached = true -> goal.
Proof.
  induction steps as [| said so first rest later | from values rest later];
    intros [here |] sound; trivial; cbn [is_followed]; [now apply finished | |].
  - intros [case others]%andb_prop. revert others. apply (using_denial_sound env); trivial.
    intros holding. revert case. now apply first, narrowed_sound.
  - destruct (denial_from _ _ _ _ _) as [denial |] eqn:found; [| easy].
    apply (using_denial_sound env); trivial. intros all.
    apply (denial_from_sound _ _ _ _ sound found). revert all.
    now apply all_hold_map, value_at_values.
Qed.
End FollowingSound.

Proposition settles_sound todo given : settles todo given = true -> is_done todo.
Proof.
  intros checked%all_pairs_exact env.
  induction env as [env smaller] using (induction_ltof1 _ (weight_of (induction_on given))).
  intros assumed. assert (each : forall denial steps,
    is_followed todo (induction_on given) (fun _ => false) steps (branch_of W denial) = true ->
      is_refuted env denial).
  { intros denial steps followed all. revert followed.
    apply (is_followed_sound _ _ _ env assumed); [| easy | now apply branch_of_sound].
    intros env' kept less. apply (smaller _ less). intros env'' again. apply assumed.
    intros u fixed. now rewrite again, kept. }
  clear smaller. induction checked; eauto.
Qed.
End Scripts.

(* A model keeps the rules if the two sides of each have one state, whatever states their open parts
   have. Then equivalent effects have the same state. *)

(* Leaves the parameters alone, and makes the other unknowns undefined. *)
Notation of_parameters :=
  (assertions_at (fun u => match u with Free _ => Meta u | _ => undefined_term end)).

Lemma parameters_hold effects programs goal I env env' premises :
  (forall n, env' (Free n) = env (Free n)) ->
  Forall (holds effects programs goal (value I env)) (of_parameters premises) ->
  Forall (holds effects programs goal (value I env')) (of_parameters premises).
Proof.
  intros same.
  rewrite !(all_hold_map _ _ _ _ (value I (fun u => match u with Free _ => env u | _ =>
    undefined end)));
    trivial; apply value_at_values; intros []; cbn; auto.
Qed.

Section Automata.
Variables (W : world) (number : nat).
Local Notation effects := (its_algebra W).
Local Notation programs := (its_language W).
Local Notation m := (automaton_at W number).

Fixpoint open_effects (t : term) : list term :=
  match t with
  | Term root parts =>
    List.concat (effects_among (snd (chart_of W m root)) (map open_effects parts))
  | _ => [t]
  end.

(* The state of an effect, from those of its open parts. Its rows are chosen only once. *)
Fixpoint skeleton (here : branch) (t : term) : list (term * nat) -> option nat :=
  match t with
  | Term root parts =>
      let found := rows_of_term W here (evaluated W here) m (parameter_terms m) root parts in
      let inner := effects_among (snd (chart_of W m root)) (map (skeleton here) parts) in
      fun states => bind found (fun found =>
        option_map (next_state m found) (all_found (fun run => run states) inner))
  | _ => fun states => option_map snd (find (fun entry => same_term t (fst entry)) states)
  end.

Fixpoint for_all_states (open : list term) (check : list (term * nat) -> bool) states : bool :=
  match open with
  | [] => check states
  | t :: open => forallb (fun state =>
    for_all_states open check ((t, state) :: states)) (seq 0 (S (last_state m)))
  end.

Definition have_one_state (one : schema) (here : branch) : bool :=
  let (t, u) := (evaluated W here (first_term one), evaluated W here (second_term one)) in
  let (first, second) := (skeleton here t, skeleton here u) in
  for_all_states (distinct same_term (open_effects t ++ open_effects u))
    (fun states => match first states, second states with Some x, Some y => x =? y | _, _ =>
      false end) [].

Definition keeps_rules : list script -> bool :=
  all_pairs (fun one steps =>
    is_followed W [] (Build_task [] [] (fun _ => false)) [] (have_one_state one) steps
    (branch_of W (of_parameters (its_premises m) ++ rule_premises W one)))
      (rule_schemas (its_outline W)).

Definition same_state_denial : list assertion :=
  let state t := Call (State_In number) (t :: parameter_terms m) in
  of_parameters (its_premises m) ++
  [Alike true x_term y_term; Tested false (Fits (state x_term) (Exactly (state y_term)))].

Hypothesis proper : is_proper_world W.
Variables (sigma : substitution) (goal : Prop).
Hypothesis substituting : @is_substitution effects programs sigma.
Local Notation val := (value (interpret W sigma)).
Local Notation holds env := (holds effects programs goal (val env)).
Local Notation state env := (state_of W m (map (val env) (parameter_terms m))).

Definition are_states env : list (term * nat) -> Prop :=
  Forall (fun entry => state env (val env (fst entry)) = snd entry).

Lemma skeleton_sound env here states t :
  is_true_branch W here sigma goal env -> are_states env states ->
  forall x, skeleton here t states = Some x -> state env (val env t) = x.
Proof.
  intros sound right.
  assert (open :
    forall t x, option_map snd (find (fun entry => same_term t (fst entry)) states) = Some x ->
    state env (val env t) = x).
  { intros u x. destruct (find _ _) eqn:found; intros [= <-].
    apply find_some in found as [member ->%same_term_sound].
    exact (proj1 (Forall_forall _ _) right _ member). }
  induction t as [| root parts each |] using term_induction; [apply open | | apply open].
  intros x. cbn [skeleton value state_of].
  destruct (rows_of_term _ _ _ _ _ _ _) eqn:chosen; [| easy].
  rewrite (rows_of_term_sound _ _ proper _ _ _ sound _
    (evaluated_value _ _ proper _ _ _ sound) _ _ _ _ _ chosen).
  destruct (all_found _ _) as [inner |] eqn:all; intros [= <-]. f_equal. clear chosen.
  revert inner all.
  generalize (snd (chart_of W m root)).
  induction each as [| t parts first _ rest]; intros [| k Ks] inner; try (now intros [= <-]).
  cbn [map effects_among]. destruct (same_kind k Eff); cbn [app all_found]; [| apply rest].
  destruct (skeleton here t states); [| easy]. destruct (all_found _ _) eqn:later; intros [= <-].
  f_equal; auto.
Qed.

Lemma for_all_states_sound env check open : forall states, are_states env states ->
  for_all_states open check states = true ->
    exists states, are_states env states /\ check states = true.
Proof.
  induction open as [| t open rest]; intros states right; cbn [for_all_states]; [eauto |].
  rewrite forallb_forall. intros all. apply (rest ((t, state env (val env t)) :: states));
    [now constructor | apply all, state_is_listed].
Qed.

Lemma have_one_state_sound env one here :
  is_true_branch W here sigma goal env -> have_one_state one here = true ->
  state env (val env (first_term one)) = state env (val env (second_term one)).
Proof.
  intros sound (states & right & same)%(for_all_states_sound env); [| constructor].
  destruct (skeleton here (evaluated W here (first_term one)) states) eqn:first; [| easy].
  destruct (skeleton here (evaluated W here (second_term one)) states) eqn:second; [| easy].
  apply (skeleton_sound _ _ _ _ sound right) in first, second. apply Nat.eqb_eq in same.
  rewrite (evaluated_value _ _ proper _ _ _ sound) in first, second. congruence.
Qed.

Lemma all_pairs_left {A B} (relate : A -> B -> bool) xs ys x :
  all_pairs relate xs ys = true -> In x xs -> exists y, relate x y = true.
Proof. intros all%all_pairs_exact. induction all; [easy | intros [<- |]; eauto]. Qed.

Lemma equiv_keeps_state steps env a b : keeps_rules steps = true ->
  Forall (holds env) (of_parameters (its_premises m)) -> equiv effects programs a b ->
  (state env (code a) = state env (code b) -> goal) -> goal.
Proof.
  intros kept premises.
  induction 1 as [a b ruled first second | | ? ? _ turned | ? ? ? _ earlier _ later
                 | F before a b after _ inside place]; intros finish; auto.
  - destruct (rule_is_listed _ proper sigma goal _ _ env ruled first second)
      as (one & values & listed & instance & a_is & b_is).
    destruct (all_pairs_left _ _ _ _ kept listed) as [own followed]. revert followed.
    apply (is_followed_sound _ _ proper sigma goal substituting (Forall_nil _) _ _ _
      (with_binding_of values env));
      [constructor | constructor | |].
    + intros here sound same%(have_one_state_sound _ _ _ sound). apply finish.
      rewrite a_is, b_is in same. unfold parameter_terms in *. now rewrite map_map in *.
    + apply (branch_of_sound _ proper), Forall_app. split; [| assumption].
      revert premises. now apply parameters_hold.
  - apply earlier. intros ?. apply later. intros ?. apply finish. congruence.
  - apply inside. intros same. apply finish. cbn [code applied]. rewrite !map_app.
    apply state_around; [now rewrite map_length | assumption].
Qed.

Proposition same_state_is_true steps :
  keeps_rules steps = true -> is_always_refuted W sigma goal same_state_denial.
Proof.
  intros kept env [premises [alike denied%Forall_inv]%Forall_cons_iff]%Forall_app.
  read_holds. cbn [value] in alike, denied. rewrite <- not_true_iff_false, passed_same in denied.
  cbn [value map interpret] in denied.
  destruct alike as [same | (a & b & x_is & y_is & member & same)]; [now rewrite same in denied |].
  apply (equiv_keeps_state _ _ _ _ kept premises same). intros one_state. destruct denied.
  rewrite x_is, y_is, one_state,
    !(proj2 (test_is_a_exact _ _ _ _ (world_is_plain _ proper))); trivial;
    apply is_a_code; [apply (equiv_belongs _ _ _ _ same) |]; assumption.
Qed.
End Automata.

(* What a lemma claims, the tasks that it leaves, and the checker of a whole proof. *)

(* The unknown of a claim that something exists. *)
Definition sought := Free 5.

Inductive lemma_claim :=
(* They are proved by one induction, so each may use the others. *)
| Clauses (all : list (list assertion))
(* Where the premises hold, equivalent effects for x make [effect] equivalent. *)
| Respects (premises : list assertion) (effect : term)
(* Where the premises hold, some value for [sought] makes all the conclusions hold. *)
| Provides (premises conclusions : list assertion).

Definition same_claim (one other : lemma_claim) : bool :=
  let same := all_pairs same_assertion in
  match one, other with
  | Clauses ours, Clauses theirs => all_pairs same ours theirs
  | Respects ours t, Respects theirs u => same ours theirs && same_term t u
  | Provides ours first, Provides theirs second => same ours theirs && same first second
  | _, _ => false
  end.

Lemma same_claim_sound one other : same_claim one other = true -> one = other.
Proof.
  assert (same : forall ours theirs, all_pairs same_assertion ours theirs = true -> ours = theirs).
  { intros ours. apply all_pairs_same, Forall_forall. auto using same_assertion_sound. }
  destruct one, other; try easy; cbn; rewrite ?andb_true_iff; intros alike; f_equal;
    try now destruct alike; auto using same_term_sound.
  revert alike. apply all_pairs_same, Forall_forall. auto.
Qed.

Lemma nth_between {A} (blank : A) middle : forall before after,
  map (fun i => nth i (before ++ middle ++ after) blank) (seq (length before) (length middle)) =
    middle.
Proof.
  induction middle as [| x middle rest]; intros before after; [reflexivity |].
  cbn. rewrite nth_middle. f_equal. specialize (rest (before ++ [x]) after).
  now rewrite <- app_assoc, app_length, Nat.add_1_r in rest.
Qed.

Definition with_x {A} (x : A) (parameter : unknown -> A) (other : A) (u : unknown) : A :=
  match u with The_X => x | Free _ => parameter u | _ => other end.

Section Lemmas.
Variable W : world.
Local Notation effects := (its_algebra W).
Local Notation programs := (its_language W).

(** Respect is proved by induction on the derivation of x ~ y: a rule at the root, or a step
    inside. *)

Section Respect.
Variables (premises : list assertion) (effect : term).

Definition disrespect (own : list assertion) (t u : term) : list assertion :=
  let at_ side := term_at (with_x side Meta undefined_term) effect in
  of_parameters premises ++ own ++ [Alike false (at_ t) (at_ u)].

Definition respect_denial :=
  disrespect [is_member Eff x_term; Alike true x_term y_term] x_term y_term.

Definition rule_task (one : schema) : task :=
  Build_task [disrespect (rule_premises W one) (first_term one) (second_term one)] [] (fun _ =>
    false).

Definition hole_at (F place : nat) (t : term) : term :=
  let others start count := map (fun i => Meta (Place i)) (seq start count) in
  Term (Tag_Head (Constructor F))
    (others 0 place ++ t :: others (S place) (length (nth F (constructors effects) []) - S place)).

Definition inside_task (F place : nat) : task :=
  let (t, u) := (hole_at F place x_term, hole_at F place y_term) in
  Build_task [disrespect [is_member Eff t; is_member Eff u; Alike true x_term y_term] t u]
    [respect_denial] (fun u => match u with The_X | The_Y => true | _ => false end).

Definition respect_tasks : list task :=
  map rule_task (rule_schemas (its_outline W)) ++
  flat_map (fun F => let Ks := nth F (constructors effects) [] in
    map (inside_task F)
      (filter (fun place => same_kind (nth place Ks Typ) Eff) (seq 0 (length Ks))))
    (seq 0 (length (constructors effects))).
End Respect.

(* Suppose that no value will do. Then the premises are false. *)
Definition providing_task (premises conclusions : list assertion) : task :=
  Build_task [premises] [conclusions] (fun u => negb (same_unknown u sought)).

Definition tasks_of (claimed : lemma_claim) : list task :=
  match claimed with
  | Clauses all => [Build_task all [] (fun _ => false)]
  | Respects premises effect => respect_tasks premises effect
  | Provides premises conclusions => [providing_task premises conclusions]
  end.

(* What later lemmas may use. *)
Definition denials_of (claimed : lemma_claim) : list (list assertion) :=
  match claimed with
  | Clauses all => all
  | Respects premises effect => [respect_denial premises effect]
  | Provides _ _ => []
  end.

Fixpoint are_proved (known : list (list assertion)) (lemmas : list (lemma_claim * list argument)) :
  bool :=
  match lemmas with
  | [] => true
  | (claimed, given) :: later =>
      all_pairs (settles W known) (tasks_of claimed) given &&>
        are_proved (known ++ denials_of claimed) later
  end.

(* [kept] has the scripts by which each model keeps the rules. *)
Definition is_proof (kept : list (list script)) (calculations : list calculation) lemmas : bool :=
  let models := seq 0 (length kept) in
  all_pairs (keeps_rules W) models kept &&>
  match all_found (calculation_denial W) calculations with
  | Some calculated => are_proved (map (same_state_denial W) models ++ calculated) lemmas
  | None => false
  end.

(** Soundness. *)

Hypothesis proper : is_proper_world W.
Variables (sigma : substitution) (goal : Prop).
Hypothesis substituting : @is_substitution effects programs sigma.
Local Notation val := (value (interpret W sigma)).
Local Notation holds env := (holds effects programs goal (val env)).
Local Notation is_always_refuted := (is_always_refuted W sigma goal).
Local Notation is_done := (is_done W sigma goal).
Local Notation are_alike := (are_alike effects programs).

Definition is_respectful (premises : list assertion) (effect : term) (u v : datum) : Prop :=
  forall env, Forall (holds env) (of_parameters premises) ->
    (are_alike (val (with_x u env undefined) effect) (val (with_x v env undefined) effect) ->
      goal) -> goal.

Definition is_true_lemma (claimed : lemma_claim) : Prop :=
  match claimed with
  | Clauses all => Forall is_always_refuted all
  | Respects premises effect => forall a b,
      belongs effects programs Eff a -> equiv effects programs a b ->
        is_respectful premises effect (code a) (code b)
  | Provides premises conclusions => is_done (providing_task premises conclusions)
  end.

Lemma disrespect_holds premises effect own t u env env' :
  (forall n, env' (Free n) = env (Free n)) ->
  Forall (holds env') (disrespect premises effect own t u) <->
  Forall (holds env) (of_parameters premises) /\ Forall (holds env') own /\
  (are_alike (val (with_x (val env' t) env undefined) effect)
    (val (with_x (val env' u) env undefined) effect) -> goal).
Proof.
  intros same. unfold disrespect. rewrite !Forall_app, Forall_cons_iff. read_holds.
  rewrite (value_at_values _ env' (with_x (val env' t) env undefined)) by (intros []; cbn; auto).
  rewrite (value_at_values _ env' (with_x (val env' u) env undefined)) by (intros []; cbn; auto).
  split; intros (given & ? & ?); repeat split; trivial; try tauto; revert given;
    now apply parameters_hold.
Qed.

Lemma respect_is_refuted premises effect env :
  (forall a b, env The_X = code a -> env The_Y = code b -> belongs effects programs Eff a ->
     equiv effects programs a b -> is_respectful premises effect (code a) (code b)) ->
  is_refuted effects programs goal (val env) (respect_denial premises effect).
Proof.
  intros respectful
    (given & [member alike%Forall_inv]%Forall_cons_iff & denied)%(disrespect_holds _ _ _ _ _ env);
    [| reflexivity].
  apply (holds_member _ proper) in member as (a & x_is & member). read_holds. cbn [value] in *.
  rewrite x_is in alike. apply (alike_effects _ _ _ _ member) in alike as (b & y_is & _ & same).
  rewrite x_is, y_is in denied. exact (respectful a b x_is y_is member same env given denied).
Qed.

Lemma inside_is_respected premises effect F before a b after :
  is_done (inside_task premises effect F (length before)) ->
  nth_error (nth F (constructors effects) []) (length before) = Some Eff ->
  belongs effects programs Eff (Apply (Constructor F) (before ++ a :: after)) ->
  equiv effects programs a b -> is_respectful premises effect (code a) (code b) ->
  is_respectful premises effect (code (Apply (Constructor F) (before ++ a :: after)))
    (code (Apply (Constructor F) (before ++ b :: after))).
Proof.
  intros done place member same inner env given denied.
  destruct (belongs_around _ _ _ _ _ _ place member) as [part around].
  set (env' u := match u with
    | The_X => code a | The_Y => code b | Place i =>
      nth i (map code before ++ code a :: map code after) undefined
    | _ => env u end).
  assert (whole : forall t c, val env' t = code c ->
    val env' (hole_at F (length before) t) =
      code (Apply (Constructor F) (before ++ c :: after))).
  { intros t c coded. unfold hole_at.
    rewrite (nth_error_nth _ _ _ (head_takes _ _ _ _ (proj1 member))).
    replace (length (map _ _) - _) with (length after) by (rewrite map_length, app_length; cbn;
      lia).
    cbn [value code applied]. rewrite !map_app. cbn [map]. rewrite coded, !map_map. cbn.
    do 2 f_equal; [| f_equal].
    - rewrite <- (map_length code before). apply (nth_between undefined _ []).
    - pose proof (nth_between undefined (map code after) (map code before ++ [code a]) []) as later.
      now rewrite <- app_assoc, app_nil_r, app_length, !map_length, Nat.add_1_r in later. }
  refine (Forall_inv (done env' _) _).
  - intros other fixed. constructor; [| constructor]. apply respect_is_refuted.
    rewrite !fixed by reflexivity. now intros ? ? <-%code_injective <-%code_injective.
  - apply (disrespect_holds _ _ _ _ _ env); [reflexivity |].
    rewrite (whole x_term a), (whole y_term b) by reflexivity. repeat split; trivial.
    repeat apply Forall_cons; [apply (holds_member _ proper) ..
    | now apply equiv_alike | constructor].
    + now rewrite (whole x_term a), is_a_code.
    + rewrite (whole y_term b), is_a_code by reflexivity.
      now apply around, (equiv_belongs _ _ _ _ same).
Qed.

Lemma respect_by_derivations premises effect :
  Forall is_done (respect_tasks premises effect) -> is_true_lemma (Respects premises effect).
Proof.
  intros [at_root inside]%Forall_app a b member derived.
  rewrite Forall_map in at_root. rewrite Forall_flat_map in inside.
  rewrite Forall_forall in at_root, inside.
  induction derived as [a b ruled first second | a | a b same turned | a b c same earlier _ later
                       | F before a b after same inner place].
  - intros env given denied.
    destruct (rule_is_listed _ proper sigma goal _ _ env ruled first second)
      as (one & values & listed & instance & a_is & b_is).
    refine (Forall_inv (at_root one listed (with_binding_of values env) _) _); [constructor |].
    apply (disrespect_holds _ _ _ _ _ env); [reflexivity | now rewrite a_is, b_is].
  - intros env _ denied. apply denied. now left.
  - intros env given denied. apply (equiv_belongs _ _ _ _ same) in member.
    apply (turned member env given). auto using alike_symmetric.
  - intros env given denied. apply (earlier member env given). intros ?.
    apply (equiv_belongs _ _ _ _ same) in member. apply (later member env given).
    eauto using alike_transitive.
  - apply inside_is_respected; trivial; [| apply inner, (belongs_around _ _ _ _ _ _ place member)].
    pose proof (head_takes _ _ _ _ (proj1 member)) as found. cbn in found.
    lapply (inside F); [| apply in_seq; split; [lia | apply nth_error_Some; congruence]].
    rewrite Forall_map, Forall_forall. intros each. apply each, filter_In.
    rewrite (nth_error_nth _ _ _ place), in_seq.
    repeat split; [lia | apply nth_error_Some; cbn; congruence].
Qed.

Lemma tasks_suffice claimed : Forall is_done (tasks_of claimed) ->
  is_true_lemma claimed /\ Forall is_always_refuted (denials_of claimed).
Proof.
  destruct claimed as [all | premises effect |].
  - intros done%Forall_inv. enough (Forall is_always_refuted all) by easy.
    apply Forall_forall. intros denial member env. revert denial member. apply Forall_forall, done.
    constructor.
  - intros respectful%respect_by_derivations. repeat constructor; [assumption |].
    intros env. apply respect_is_refuted. auto.
  - intros done%Forall_inv. split; [assumption | constructor].
Qed.

Lemma are_proved_sound lemmas : forall known, Forall is_always_refuted known ->
  are_proved known lemmas = true -> Forall is_true_lemma (map fst lemmas).
Proof.
  induction lemmas as [| [claimed given] later rest]; intros known true_so_far; [constructor |].
  intros [settled%all_pairs_exact others]%andb_prop. destruct (tasks_suffice claimed) as [? ?].
  { induction settled; eauto using settles_sound. }
  constructor; [assumption |]. revert others. now apply rest, Forall_app.
Qed.

Proposition is_proof_sound kept calculations lemmas :
  is_proof kept calculations lemmas = true -> Forall is_true_lemma (map fst lemmas).
Proof.
  intros [models%all_pairs_exact proved]%andb_prop.
  destruct (all_found _ _) as [calculated |] eqn:found; [| easy].
  revert proved. apply are_proved_sound, Forall_app. split.
  - induction models; constructor; eauto using same_state_is_true.
  - revert calculated found.
    induction calculations as [| one others rest]; cbn; [now intros ? [= <-] |].
    destruct (calculation_denial W one) eqn:first, (all_found _ others); intros ? [= <-].
    constructor; [intros env; now apply (calculation_is_refuted _ proper _ _ one) | auto].
Qed.
End Lemmas.

(* How to prove that an outline says just what an algebra's rules and cases say. *)

(* The number of constructors under the root of an effect, perhaps with all that its labels hold. *)
Fixpoint under_root (effects : algebra) (with_labels : bool) (T : typelike) : nat :=
  match T with
  | Apply h Ss =>
      let sizes := map (fun U => S (under_root effects with_labels U)) Ss in
      list_sum match with_labels, h with
               | true, _ => sizes
               | false, Constructor F => effects_among (nth F (constructors effects) []) sizes
               | false, _ => []
               end
  | _ => 0
  end.

Ltac take_apart :=
  repeat match goal with
  | all : Forall _ (_ :: _) |- _ => apply Forall_cons_iff in all as [? all]
  | whole : in_language _ _ (Apply _ _) |- _ => apply parts_in_language in whole
  end.

Ltac guard_from_proviso :=
  first [ assumption | apply not_true_is_false; assumption
        | match goal with kinded : belongs _ _ _ _ |- _ => exact (proj2 kinded) end ].

Ltac by_its_constructor met :=
  unfold are_met in met; simpl provisos in met; take_apart; cbn [fst snd asks] in *;
  cbn; once (constructor; guard_from_proviso).

Ltac each_rule_is_one :=
  repeat apply Forall_cons; [.. | apply Forall_nil];
  let met := fresh "met" in intros ? met; by_its_constructor met.

Ltac each_case_is_one :=
  let number := fresh "number" in let found := fresh "found" in let met := fresh "met" in
  intros number ? ? found ? ? met;
  repeat (destruct number as [| number]; [injection found as <- <-; by_its_constructor met |]);
  destruct number; discriminate found.

Ltac provisos_from_guards :=
  split; [reflexivity | split; [reflexivity |]]; repeat apply Forall_cons; [.. | apply Forall_nil];
  cbn [fst snd asks];
  first [assumption | apply not_true_iff_false; assumption | take_apart; split; assumption].

(* A constructor of the rules is the schema of this number, with this binding of its variables. *)
Ltac is_rule_schema number b :=
  intro; exists number; eexists; exists b; split; [reflexivity | provisos_from_guards].

Ltac is_case_schema b :=
  intro; do 2 eexists; exists b; split; [reflexivity | split; [provisos_from_guards |]];
  intros ? ?; take_apart; cbn;
  repeat match goal with call : _ _ _ = ?result |- _ => rewrite call; clear call end; now split.

Ltac each_call_shrinks :=
  destruct 1; (repeat apply Forall_cons; [.. | apply Forall_nil]); unfold is_less; cbn; lia.

(* Runs a checker only once, when the proof is closed. *)
Ltac by_computation := vm_cast_no_check (eq_refl true).

(* The presentation of an algebra that has an outline. Its functions compute. *)

Section Presenting.
Variables (effects : algebra) (programs : language) (data : outline).
Local Notation belongs := (belongs effects programs).

Record typelike_of (k : kind) : Set :=
  { its_typelike : typelike; is_checked : test_belongs effects programs k its_typelike = true }.

Definition as_member (k : kind) (T : typelike) : option (typelike_of k) :=
  match bool_dec (test_belongs effects programs k T) true with
  | left checked => Some (Build_typelike_of k T checked)
  | right _ => None
  end.

Lemma same_typelike k (x y : typelike_of k) : its_typelike k x = its_typelike k y -> x = y.
Proof. destruct x, y. cbn. intros <-. f_equal. apply UIP_dec, bool_dec. Qed.

Lemma as_member_exact k T x : as_member k T = Some x <-> T = its_typelike k x.
Proof.
  unfold as_member. destruct bool_dec as [| outside]; split; try easy; [now intros [= <-] | |].
  - intros same. f_equal. now apply same_typelike.
  - intros ->. destruct outside. apply is_checked.
Qed.

(* The same proof, in the form that computation gives, so that equal members look alike. *)
Definition plainly {b : bool} : b = true -> b = true :=
  if b as b return b = true -> b = true then fun _ => eq_refl else fun given => given.

Definition single_term (t : term) : term :=
  term_at (fun u => match u with
    | Value_Var _ => t | Name_Var _ => name_term 0 | List_Var _ => Term Tag_List [] | _ =>
      undefined_term
    end) (term_of (single_recipe data)).

Definition is_suitable : bool :=
  lists_plain_labels programs && is_transitive (sublabels effects) &&
    has_proper_cases effects data &&
  forallb (is_proper_schema effects) (rule_schemas data) && has_no_call (single_recipe data) &&
  test_belongs effects programs Eff (empty effects) &&
  is_built effects programs nesting [(Lab, Meta The_X)] Eff (single_term (Meta The_X)).

Record is_outlined : Prop :=
  { outline_is_exact : outlines data effects programs; outline_suits : is_suitable = true }.

Definition world_with (automata : list automaton) : world :=
  Build_world effects programs data (tested_cases effects data) automata.

Hypothesis outlined : is_outlined.

Lemma suitable_parts : (forall automata, is_proper_world (world_with automata)) /\
  has_no_call (single_recipe data) = true /\
    test_belongs effects programs Eff (empty effects) = true /\
  is_built effects programs nesting [(Lab, Meta The_X)] Eff (single_term (Meta The_X)) = true.
Proof.
  destruct outlined as [exact suits]. unfold is_suitable in suits. rewrite !andb_true_iff in suits.
  split; [split; trivial |]; try tauto; apply suits.
Qed.

Lemma its_world_is_proper automata : is_proper_world (world_with automata).
Proof. apply suitable_parts. Qed.

Local Notation proper := (its_world_is_proper []).

Lemma value_single I env t L : (forall d, I Only [d] = only_item d) -> value I env t = code L ->
  value I env (single_term t) = code (single effects L).
Proof.
  intros only_is coded. rewrite (outlines_single _ _ _ (outline_is_exact outlined)).
  rewrite <- (value_without_calls I only_is _ (fun _ => undefined)) by apply suitable_parts.
  apply value_at_values. now intros [].
Qed.

Lemma single_is_checked (L : typelike_of Lab) :
  test_belongs effects programs Eff (single effects (its_typelike _ L)) = true.
Proof.
  apply test_belongs_exact, is_a_code; [apply proper |].
  rewrite <- (value_single (basic (fun u _ => u)) (fun _ => code (its_typelike _ L)) (Meta The_X))
    by reflexivity.
  eapply is_built_sound; [| apply suitable_parts]. repeat constructor.
  apply is_a_code, test_belongs_sound, is_checked.
Qed.

Lemma every_member k T : belongs k T <-> exists x, its_typelike k x = T.
Proof.
  rewrite <- test_belongs_exact by apply proper.
  split; [intros checked; now exists (Build_typelike_of k T checked) | now intros [[] <-]].
Qed.

Definition concat_members (a b : typelike_of Eff) : option (typelike_of Eff) :=
  as_member Eff
    (decode (joined effects programs data (code (its_typelike _ a)) (code (its_typelike _ b)))).

Lemma concat_members_exact a b c :
  concat_members a b = Some c <->
    concat effects programs (its_typelike _ a, its_typelike _ b, its_typelike _ c).
Proof.
  unfold concat_members. rewrite as_member_exact, <- (joined_exact _ _ data) by apply proper.
  split; [| intros ->; apply decode_code].
  edestruct (joined_sound effects programs data) as [-> | (? & ? & ? & _ & _ & -> & _)];
    try apply proper.
  - destruct c as [? checked]. cbn. now intros <-.
  - rewrite decode_code. now intros ->.
Qed.

Definition presented : presentation effects programs := {|
  Member := typelike_of;
  written := its_typelike;
  written_once := same_typelike;
  all_members := every_member;
  the_empty := Build_typelike_of Eff _ (plainly (proj1 (proj2 (proj2 suitable_parts))));
  the_single L := Build_typelike_of Eff _ (plainly (single_is_checked L));
  the_concat := concat_members;
  the_order L M := test_sublabel (sublabels effects) (its_typelike _ L) (its_typelike _ M);
  empty_is := eq_refl;
  single_is _ := eq_refl;
  concat_is := concat_members_exact;
  order_is _ _ := iff_sym (test_sublabel_exact _ _ _) |}.
End Presenting.

Arguments presented {effects programs data}.

(* Each law and each condition follows from a few claims of the logic. *)

(* Each model comes with a script for each rule. *)
Record logic_proof := {
  its_models : list (automaton * list script);
  its_calculations : list calculation;
  its_lemmas : list (lemma_claim * list argument) }.

Notation L_term := (Meta (Free 0)).
Notation M_term := (Meta (Free 1)).
Notation a_term := (Meta (Free 2)).
Notation b_term := (Meta (Free 3)).
Notation c_term := (Meta (Free 4)).

Section Laws.
Context {effects : algebra} {programs : language} {data : outline}.
Variable outlined : is_outlined effects programs data.
Local Notation P := (presented outlined).

Definition proves (proof : logic_proof) (claims : list lemma_claim) : bool :=
  forallb (fun claimed => some (same_claim claimed) (map fst (its_lemmas proof))) claims &&
  is_proof (world_with effects programs data (map fst (its_models proof)))
    (map snd (its_models proof)) (its_calculations proof) (its_lemmas proof).

(** The claims. *)

Definition empty_term := quote (code (empty effects)).
Definition ahead (l effect : term) := concat_term (single_term data l) effect.
Definition sorted (labels others : list term) :=
  map (fun t => is_member Lab t) labels ++ map (fun t => is_member Eff t) others.
Definition implying (premises : list assertion) (t u : term) :=
  Clauses [premises ++ [Alike false t u]].

Definition unit_claims :=
  [implying (sorted [] [a_term]) (concat_term a_term empty_term) a_term;
   implying (sorted [] [a_term]) (concat_term empty_term a_term) a_term].

Definition associativity_claims :=
  [implying (sorted [] [a_term; b_term; c_term])
     (concat_term (concat_term a_term b_term) c_term)
       (concat_term a_term (concat_term b_term c_term))].

Definition congruence_claims :=
  map (Respects (sorted [] [c_term])) [concat_term x_term c_term; concat_term c_term x_term].

Definition substitution_claims :=
  let after t := Call Substituted [t] in
  [Respects [] (after x_term);
   implying (sorted [] [a_term; b_term; concat_term a_term b_term])
     (concat_term (after a_term) (after b_term)) (after (concat_term a_term b_term))].

Definition nonempty_claims :=
  [Clauses [sorted [L_term] [a_term; ahead L_term a_term] ++
    [Alike true (ahead L_term a_term) empty_term]]].

(* ⌈L⌉ ⊙ a ~ ⌈M⌉ ⊙ b, where the labels are related so. *)
Definition both_ahead (related : list assertion) :=
  sorted [L_term; M_term] [a_term; b_term] ++ related ++
  sorted [] [ahead L_term a_term; ahead M_term b_term] ++
    [Alike true (ahead L_term a_term) (ahead M_term b_term)].

Definition is_rest (l effect : term) := Alike true (ahead l (Meta sought)) effect.
Definition same_labels (is_so : bool) := Tested is_so (Fits L_term (Exactly M_term)).

Definition preservation_claims :=
  [Provides (both_ahead [Tested false (test_under effects L_term M_term)]) [is_rest L_term b_term]].

Definition removal_claims :=
  [Respects (sorted [L_term] []) (ahead L_term x_term);
   implying (both_ahead [same_labels true]) a_term b_term;
   Provides (both_ahead [same_labels false]) [is_rest L_term b_term; is_rest M_term a_term]].

Definition uniqueness_claims :=
  [Clauses [both_ahead
    [Tested true (Fits L_term (rooted Tag_Label 2)); Tested true (Fits M_term (rooted Tag_Label 2));
     Tested true (Fits (Call (Part 0) [L_term]) (Exactly (Call (Part 0) [M_term])));
       same_labels false]]].

(** What they mean. *)

Local Notation label := (Member P Lab).
Local Notation eff := (Member P Eff).
Local Notation single := (the_single P).
Local Notation concat := (the_concat P).

Definition coded (x : option eff) : datum :=
  match x with Some a => code (written a) | None => undefined end.

Lemma coded_effect d : is_a effects programs Eff d -> exists a, d = coded (Some a).
Proof. intros (T & -> & [a <-]%(all_members _ _ P)). now exists a. Qed.

Lemma coded_agree x y : are_alike effects programs (coded x) (coded y) <-> agree P x y.
Proof.
  destruct x as [a |], y as [b |]; cbn [coded agree]; split; try easy; try now left.
  - intros (? & <-%code_injective & _ & same)%alike_effects; [assumption | apply written_belongs].
  - apply equiv_alike, written_belongs.
  - now intros ?%alike_symmetric%alike_undefined%undefined_is_no_code.
  - now intros ?%alike_undefined%undefined_is_no_code.
Qed.

Lemma joined_cases u v : joined effects programs data u v = undefined \/
  exists a b c, u = coded (Some a) /\ v = coded (Some b) /\ concat a b = Some c /\
    joined effects programs data u v = coded (Some c).
Proof.
  edestruct (joined_sound effects programs data)
    as [none | (x & y & z & u_is & v_is & result & call)];
    try apply (its_world_is_proper _ _ _ outlined []); [left; exact none | right].
  destruct (concat_belongs _ _ _ _ _ call)
    as ([a <-]%(all_members _ _ P) & [b <-]%(all_members _ _ P) & [c <-]%(all_members _ _ P)).
  exists a, b, c. now rewrite concat_is.
Qed.

Lemma coded_injective x y : coded x = coded y -> x = y.
Proof.
  destruct x, y; cbn [coded]; trivial;
    [now intros ->%code_injective%written_once | intros ?%eq_sym%undefined_is_no_code
      | intros ?%undefined_is_no_code]; easy.
Qed.

Lemma joined_coded x y :
  joined effects programs data (coded x) (coded y) = coded (bind x (fun a => bind y (concat a))).
Proof.
  destruct (joined_cases (coded x) (coded y))
    as [none | (a & b & c & ->%coded_injective & ->%coded_injective & call & ->)];
    [| cbn [bind]; now rewrite call].
  destruct x as [a |], y as [b |]; trivial. cbn [bind]. destruct (concat a b) eqn:call; trivial.
  apply joined_exact; try apply (its_world_is_proper _ _ _ outlined []). now apply concat_is.
Qed.

Definition parameters_at (L M : datum) (others : list eff) (u : unknown) : datum :=
  match u with
  | Free n => nth n (L :: M :: map (fun a => coded (Some a)) others) undefined
  | _ => undefined
  end.

Section Meaning.
Variables (proof : logic_proof) (sigma : substitution).
Local Notation W := (world_with effects programs data (map fst (its_models proof))).
Local Notation val := (value (interpret W sigma)).
Local Notation holds goal env := (holds effects programs goal (val env)).

Lemma claim_is_true goal claims number claimed :
  proves proof claims = true -> @is_substitution effects programs sigma ->
  nth_error claims number = Some claimed -> is_true_lemma W sigma goal claimed.
Proof.
  intros [among checked]%andb_prop substituting member%nth_error_In.
  rewrite forallb_forall in among.
  apply among, (some_same _ same_claim_sound) in member. revert claimed member. apply Forall_forall.
  exact (is_proof_sound _ (its_world_is_proper _ _ _ outlined _) _ _ substituting _ _ _ checked).
Qed.

Lemma concat_value env t u x y : val env t = coded x -> val env u = coded y ->
  val env (concat_term t u) = coded (bind x (fun a => bind y (concat a))).
Proof. intros first second. rewrite <- joined_coded, <- first, <- second. reflexivity. Qed.

Lemma empty_value env : val env empty_term = coded (Some (the_empty P)).
Proof. apply value_quote. Qed.

Lemma single_value env t (L : label) :
  val env t = code (written L) -> val env (single_term data t) = coded (Some (single L)).
Proof. now apply (value_single _ programs). Qed.

Lemma ahead_value env l t (L : label) x : val env l = code (written L) -> val env t = coded x ->
  val env (ahead l t) = coded (bind x (concat (single L))).
Proof. intros ?%single_value. now apply (concat_value _ _ _ (Some (single L))). Qed.

Lemma member_holds goal env k t (x : Member P k) :
  val env t = code (written x) -> holds goal env (is_member k t).
Proof.
  intros same. apply (holds_member W (its_world_is_proper _ _ _ outlined _)). rewrite same.
  apply is_a_code, written_belongs.
Qed.

Lemma implying_sound env premises t u x y :
  is_true_lemma W sigma (agree P x y) (implying premises t u) ->
  Forall (holds (agree P x y) env) premises -> val env t = coded x -> val env u = coded y ->
    agree P x y.
Proof.
  intros refuted%Forall_inv given first second. apply (refuted env), Forall_app.
  split; [assumption |].
  repeat constructor. read_holds. rewrite first, second. apply coded_agree.
Qed.

Lemma respects_sound env premises t (a b : eff) x y :
  is_true_lemma W sigma (agree P x y) (Respects premises t) ->
  equivalent P a b -> Forall (holds (agree P x y) env) (of_parameters premises) ->
  val (with_x (coded (Some a)) env undefined) t = coded x ->
    val (with_x (coded (Some b)) env undefined) t = coded y -> agree P x y.
Proof.
  intros respectful same given first second.
  apply (respectful _ _ (written_belongs P _ a) same env given).
  cbn [coded] in first, second. rewrite first, second. apply coded_agree.
Qed.

Section BothAhead.
Variables (L M : label) (a b : eff) (e : eff).
Hypothesis first : make P (single L) a e.
Hypothesis second : make P (single M) b e.
Local Notation env := (parameters_at (code (written L)) (code (written M)) [a; b]).

Lemma both_ahead_hold goal related :
  Forall (holds goal env) related -> Forall (holds goal env) (both_ahead related).
Proof.
  destruct first as (x & one & x_same), second as (y & other & y_same). intros given.
  assert (x_is : val env (ahead L_term a_term) = coded (Some x))
    by (rewrite <- one; now apply (ahead_value _ _ _ L (Some a))).
  assert (y_is : val env (ahead M_term b_term) = coded (Some y))
    by (rewrite <- other; now apply (ahead_value _ _ _ M (Some b))).
  unfold both_ahead. rewrite !Forall_app.
  repeat split; trivial; repeat apply Forall_cons; try apply Forall_nil;
    try (eapply member_holds; first [exact x_is | exact y_is | reflexivity]).
  read_holds. rewrite x_is, y_is. apply coded_agree.
  eapply By_Transitivity; [| apply By_Symmetry]; eassumption.
Qed.

Lemma provided goal related conclusions :
  is_true_lemma W sigma goal (Provides (both_ahead related) conclusions) ->
  Forall (holds goal env) related ->
  (forall other, (forall n, n <> 5 -> other (Free n) = env (Free n)) ->
    Forall (holds goal other) conclusions -> goal) -> goal.
Proof.
  intros done given%both_ahead_hold found. refine (Forall_inv (done env _) given).
  intros other fixed. repeat constructor. refine (found other _). intros n different%Nat.eqb_neq.
  apply fixed. cbn. now rewrite different.
Qed.
End BothAhead.

Lemma is_rest_sound goal env l t (L : label) (e : eff) : holds goal env (is_rest l t) ->
  val env l = code (written L) -> val env t = coded (Some e) ->
    exists w, env sought = coded (Some w) /\ make P (single L) w e.
Proof.
  intros alike label_is effect_is. unfold is_rest in alike. read_holds. rewrite effect_is in alike.
  destruct (joined_cases (val env (single_term data l)) (env sought))
    as [none | (_ & w & _ & _ & rest & _)].
  - change (val env (ahead l (Meta sought)) = undefined) in none. rewrite none in alike.
    now apply (coded_agree None) in alike.
  - exists w. rewrite (ahead_value _ _ _ L (Some w)), coded_agree in alike by assumption.
    now rewrite make_agrees.
Qed.
End Meaning.

Ltac all_sorted :=
  repeat apply Forall_cons; try apply Forall_nil; try (eapply member_holds; reflexivity).

Variable proof : logic_proof.
Local Notation claim_at number checked :=
  (claim_is_true proof Var _ _ number _ checked (identity_is_substitution _ _) eq_refl).
Local Notation effects_at := (parameters_at undefined undefined).

Proposition unit_by_proof : proves proof unit_claims = true -> Unit P.
Proof.
  intros checked a. split.
  - apply (implying_sound _ _ (effects_at [a]) _ _ _ _ _ (claim_at 0 checked));
      [all_sorted | | reflexivity].
    apply (concat_value _ _ _ _ _ (Some a) (Some (the_empty P)));
      [reflexivity | apply empty_value].
  - apply (implying_sound _ _ (effects_at [a]) _ _ _ _ _ (claim_at 1 checked));
      [all_sorted | | reflexivity].
    apply (concat_value _ _ _ _ _ (Some (the_empty P)) (Some a));
      [apply empty_value | reflexivity].
Qed.

Proposition associativity_by_proof : proves proof associativity_claims = true -> Associativity P.
Proof.
  intros checked a b c.
  apply (implying_sound _ _ (effects_at [a; b; c]) _ _ _ _ _ (claim_at 0 checked));
    [all_sorted | |].
  - apply (concat_value _ _ _ _ _ (concat a b) (Some c));
      [now apply (concat_value _ _ _ _ _ (Some a) (Some b)) | reflexivity].
  - apply (concat_value _ _ _ _ _ (Some a) (concat b c));
      [reflexivity | now apply (concat_value _ _ _ _ _ (Some b) (Some c))].
Qed.

Proposition congruence_by_proof : proves proof congruence_claims = true -> Congruence P.
Proof.
  intros checked a b c same. split.
  - apply (respects_sound _ _ (effects_at [a; b; c]) _ _ a b _ _ (claim_at 0 checked) same);
      [all_sorted | now apply (concat_value _ _ _ _ _ (Some _) (Some c)) ..].
  - apply (respects_sound _ _ (effects_at [a; b; c]) _ _ a b _ _ (claim_at 1 checked) same);
      [all_sorted | now apply (concat_value _ _ _ _ _ (Some c) (Some _)) ..].
Qed.

Proposition substitution_by_proof : proves proof substitution_claims = true -> Substitution P.
Proof.
  intros checked sigma a b a' b' substituting on_a on_b.
  pose proof (fun goal number claimed =>
    claim_is_true proof sigma goal _ number claimed checked substituting) as claims.
  set (I := interpret (world_with effects programs data (map fst (its_models proof))) sigma).
  assert (after : forall env t (e e' : eff), turns P sigma e e' -> value I env t = coded (Some e) ->
    value I env (Call Substituted [t]) = coded (Some e')).
  { intros env t e e' turned coded_so. cbn [value map]. rewrite coded_so. cbn [coded].
    rewrite <- turned. apply subst_code. }
  split.
  - intros same.
    apply (respects_sound _ _ (effects_at []) _ _ a b (Some a') (Some b')
      (claims _ 0 _ eq_refl) same);
      [constructor | now apply (after _ _ a) | now apply (after _ _ b)].
  - intros c c' call on_c.
    assert (whole : value I (effects_at [a; b]) (concat_term a_term b_term) = coded (Some c)).
    { rewrite <- call. now apply (concat_value _ _ _ _ _ (Some a) (Some b)). }
    apply (implying_sound _ _ (effects_at [a; b]) _ _ _ _ _ (claims _ 1 _ eq_refl));
      [| | now apply (after _ _ c)].
    + repeat apply Forall_cons; [eapply member_holds; first [exact whole | reflexivity] ..
      | constructor].
    + apply (concat_value _ _ _ _ _ (Some a') (Some b'));
        [now apply (after _ _ a) | now apply (after _ _ b)].
Qed.

Proposition nonempty_by_proof : proves proof nonempty_claims = true -> Nonempty P.
Proof.
  intros checked L (a & e & call & same).
  set (env := parameters_at (code (written L)) undefined [a]).
  pose proof (ahead_value proof Var env L_term a_term L (Some a) eq_refl eq_refl) as whole.
  cbn [bind] in whole. rewrite call in whole.
  apply (Forall_inv
    (claim_is_true proof Var False _ 0 _ checked (identity_is_substitution _ _) eq_refl) env).
  repeat apply Forall_cons; [eapply member_holds; first [exact whole | reflexivity] ..
  | | constructor].
  cbn [holds]. rewrite whole, empty_value. now apply coded_agree.
Qed.

Proposition preservation_by_proof : proves proof preservation_claims = true -> Preservation P.
Proof.
  intros checked L M e b m [a first] call same other%unrelated_exact.
  assert (second : make P (single M) b e) by now exists m.
  apply (provided _ _ _ _ _ _ _ first second _ _ _ (claim_at 0 checked)).
  - repeat constructor. apply not_true_is_false. rewrite test_under_exact. now intros ?%codes_under.
  - intros env fixed rest%Forall_inv.
    apply (is_rest_sound _ _ _ _ _ _ L b) in rest as (w & _ & ?);
      [now exists w | now apply fixed ..].
Qed.

Lemma same_labels_hold goal I (L M : label) others is_so : (L = M <-> is_so = true) ->
  holds effects programs goal (value I (parameters_at (code (written L)) (code (written M)) others))
    (same_labels is_so).
Proof.
  intros exact. apply eq_true_iff_eq. rewrite passed_same, <- exact.
  split; [now intros ?%code_injective%written_once | now intros <-].
Qed.

Proposition removal_by_proof : proves proof removal_claims = true -> Removal P.
Proof.
  intros checked L ls. induction ls as [| M ls rest]; intros e1 e2 a b absent first second same;
    assert (one : make P (single L) e1 b) by (now exists a); cbn [prefix app] in *.
  - exists e2. split; [reflexivity |]. apply make_exactly in second.
    apply (implying_sound _ _ (parameters_at (code (written L)) (code (written L)) [e1; e2]) _ _ _
      (Some e1) (Some e2) (claim_at 1 checked)); trivial.
    apply (both_ahead_hold _ _ _ _ _ _ _ one second). repeat constructor.
    now apply same_labels_hold.
  - destruct (prefix P (ls ++ [L]) e2) as [later |] eqn:inner;
      [apply make_exactly in second | easy].
    apply not_in_cons in absent as [different absent].
    apply (provided _ _ _ _ _ _ _ one second _ _ _ (claim_at 2 checked));
      [repeat constructor; now apply same_labels_hold |].
    intros env fixed [without_L without_M%Forall_inv]%Forall_cons_iff.
    apply (is_rest_sound _ _ _ _ _ _ L later) in without_L as (w & w_is & x & call & x_same);
      [| now apply fixed ..].
    apply (is_rest_sound _ _ _ _ _ _ M e1) in without_M as (w' & w_is' & made%make_agrees);
      [| now apply fixed ..].
    rewrite w_is in w_is'. apply coded_injective in w_is' as [= <-].
    destruct (rest w e2 x later absent call inner x_same) as (c & -> & w_same).
    enough (make P (single M) c e1) as (whole & ? & ?%By_Symmetry) by now exists whole.
    apply make_agrees, (agree_transitive _ _ (concat (single M) w)), made. apply agree_symmetric.
    apply (respects_sound _ _ (parameters_at (code (written M)) undefined []) _ _ w c _ _
      (claim_at 0 checked) w_same);
      [all_sorted | now apply (ahead_value _ _ _ _ _ M (Some _)) ..].
Qed.

Proposition uniqueness_by_proof : proves proof uniqueness_claims = true -> Uniqueness P.
Proof.
  intros checked L M e named_alike [a first] [b second].
  destruct (member_eq_dec _ _ L M) as [| different]; [assumption |].
  unfold same_name, name in named_alike.
  destruct (label_cases _ (proj2 (written_belongs P _ L))) as [[? L_is] | (l & ? & L_is)],
    (label_cases _ (proj2 (written_belongs P _ M))) as [[? M_is] | (m & ? & M_is)];
    rewrite L_is, M_is in named_alike; try easy; [apply written_once; congruence |].
    injection named_alike as <-.
  eapply (Forall_inv
    (claim_is_true proof Var (L = M) _ 0 _ checked (identity_is_substitution _ _) eq_refl)).
  apply (both_ahead_hold _ _ _ _ _ _ _ first second).
  repeat apply Forall_cons; [| | apply passed_same | now apply same_labels_hold | constructor];
    now rewrite ?L_is, ?M_is.
Qed.

(* The paper's theorem, for a language that can be seen to survive substitution. *)
Proposition laws_and_conditions_suffice s :
  keeps_labels (world_with effects programs data []) = true -> commutes_with_substitution effects ->
  obeys_laws P -> meets_conditions P s -> safe effects programs s.
Proof. intros survive%keeps_labels_sound ? ? ?. now apply (conditions_suffice P). Qed.
End Laws.

(* A counterexample is an instance of a law or a condition whose premises are derived, and whose
   conclusion a proof refutes. *)

(* Puts T for one variable. *)
Definition replacing (variable T : typelike) : substitution := fun k index =>
  if typelike_eq_dec (Var k index) variable then T else Var k index.

Inductive witness {label eff : Set} :=
| Left_Unit (a : eff)
| Right_Unit (a : eff)
| Regrouped (a b c : eff)
| Left_Congruence (a b c : eff)
| Right_Congruence (a b c : eff)
| Substituted_Equivalence (variable T : typelike) (a b a' b' : eff)
| Substituted_Concatenation (variable T : typelike) (a b a' b' whole' : eff)
| Not_Empty (L : label) (rest : eff)
| Not_Preserved (L M : label) (effect rest residual : eff)
| Not_Removed (L : label) (before : list label) (e1 e2 : eff)
| Not_Unique (L M : label) (effect rest other_rest : eff).

Section Refutations.
Context {effects : algebra} {programs : language} {data : outline}.
Variable outlined : is_outlined effects programs data.
Local Notation P := (presented outlined).
Local Notation label := (Member P Lab).
Local Notation eff := (Member P Eff).
Local Notation single := (the_single P).
Local Notation concat := (the_concat P).
Local Notation witness := (@witness label eff).
Local Notation same := (test_equal typelike_eq_dec).

Inductive demand := Absurdity | Agreement (x y : option eff) | Inclusion (part whole : eff).

Definition is_granted (asked : demand) : Prop :=
  match asked with Absurdity => False | Agreement x y => agree P x y | Inclusion part whole =>
    below P part whole end.

Definition statement_of (w : witness) : Prop :=
  match w with
  | Left_Unit _ | Right_Unit _ => Unit P
  | Regrouped _ _ _ => Associativity P
  | Left_Congruence _ _ _ | Right_Congruence _ _ _ => Congruence P
  | Substituted_Equivalence _ _ _ _ _ _ | Substituted_Concatenation _ _ _ _ _ _ _ => Substitution P
  | Not_Empty _ _ => Nonempty P
  | Not_Preserved _ _ _ _ _ => Preservation P
  | Not_Removed _ _ _ _ => Removal P
  | Not_Unique _ _ _ _ _ => Uniqueness P
  end.

(* Pairs of effects that must be defined and equivalent. *)
Definition premises_of (w : witness) : list (option eff * option eff) :=
  match w with
  | Left_Congruence a b _ | Right_Congruence a b _ | Substituted_Equivalence _ _ a b _ _ =>
    [(Some a, Some b)]
  | Not_Empty L rest => [(concat (single L) rest, Some (the_empty P))]
  | Not_Preserved L M e a b | Not_Unique L M e a b =>
    [(concat (single L) a, Some e); (concat (single M) b, Some e)]
  | Not_Removed L before e1 e2 => [(concat (single L) e1, prefix P (before ++ [L]) e2)]
  | _ => []
  end.

Definition is_turned (variable T : typelike) (a a' : eff) : bool :=
  test_belongs effects programs (kind_of variable) T &&
    same (subst (replacing variable T) (written a)) (written a').

(* The other premises. *)
Definition is_fair (w : witness) : bool :=
  match w with
  | Substituted_Equivalence variable T a b a' b' =>
    is_turned variable T a a' && is_turned variable T b b'
  | Substituted_Concatenation variable T a b a' b' whole' =>
      is_turned variable T a a' && is_turned variable T b b' &&
      match concat a b with Some whole => is_turned variable T whole whole' | None => false end
  | Not_Preserved L M _ _ _ => negb (the_order P L M)
  | Not_Removed L before _ _ => negb (test_member typelike_eq_dec (written L) (map written before))
  | Not_Unique L M _ _ _ => same (name P L) (name P M) && negb (same (written L) (written M))
  | _ => true
  end.

Definition demand_of (w : witness) : demand :=
  match w with
  | Left_Unit a => Agreement (concat (the_empty P) a) (Some a)
  | Right_Unit a => Agreement (concat a (the_empty P)) (Some a)
  | Regrouped a b c =>
    Agreement (bind (concat a b) (fun x => concat x c)) (bind (concat b c) (concat a))
  | Left_Congruence a b c => Agreement (concat a c) (concat b c)
  | Right_Congruence a b c => Agreement (concat c a) (concat c b)
  | Substituted_Equivalence _ _ _ _ a' b' => Agreement (Some a') (Some b')
  | Substituted_Concatenation _ _ _ _ a' b' whole' => Agreement (Some whole') (concat a' b')
  | Not_Preserved L _ _ _ residual => Inclusion (single L) residual
  | Not_Removed _ before e1 e2 => Agreement (Some e1) (prefix P before e2)
  | Not_Empty _ _ | Not_Unique _ _ _ _ _ => Absurdity
  end.

Definition is_derived (pair : option eff * option eff) : Prop :=
  exists a b, fst pair = Some a /\ snd pair = Some b /\ equivalent P a b.

Lemma is_turned_sound variable T a a' : is_turned variable T a a' = true ->
  @is_substitution effects programs (replacing variable T) /\ turns P (replacing variable T) a a'.
Proof.
  intros [member%test_belongs_sound turned%test_equal_sound]%andb_prop. split; [| assumption].
  intros k index. unfold replacing.
  destruct typelike_eq_dec as [<- |]; [easy | apply identity_is_substitution].
Qed.

Lemma derived_below L rest e : is_derived (concat (single L) rest, Some e) -> below P (single L) e.
Proof. intros (x & ? & ? & [= <-] & ?). now exists rest, x. Qed.

Lemma instance_is_met w : statement_of w -> is_fair w = true ->
  Forall is_derived (premises_of w) -> is_granted (demand_of w).
Proof.
  destruct w as [| | | | | | | | L M effect rest residual | L before e1 e2 | L M effect];
    cbn [statement_of is_fair premises_of demand_of is_granted]; intros law fair derived.
  1-3: apply law.
  1-3: apply Forall_inv in derived as (? & ? & [= <-] & [= <-] & derived).
  1-2: now apply law.
  - apply andb_prop in fair as [[substituting first]%is_turned_sound [_ second]%is_turned_sound].
    now apply (law _ _ _ _ _ substituting first second).
  - apply andb_prop in fair
      as [[[substituting first]%is_turned_sound [_ second]%is_turned_sound]%andb_prop whole].
    destruct (concat _ _) eqn:call in whole; [apply is_turned_sound in whole as [_ whole] | easy].
    exact (agree_symmetric _ _ _ (proj2 (law _ _ _ _ _ substituting first second) _ _ call whole)).
  - exact (law _ (derived_below _ _ _ (Forall_inv derived))).
  - apply Forall_cons_iff in derived
      as [first%derived_below (m & ? & call & [= <-] & ?)%Forall_inv].
    apply (law L M effect residual m); trivial. apply unrelated_exact. rewrite <- order_is.
    now apply not_true_iff_false, negb_true_iff.
  - apply Forall_inv in derived as (a & b & first & second & derived).
    destruct (law L before e1 e2 a b) as (c & -> & ?); trivial.
    intros member%(in_map written)%(test_member_exact typelike_eq_dec). now rewrite member in fair.
  - apply Forall_cons_iff in derived as [first%derived_below second%Forall_inv%derived_below].
    apply andb_prop in fair as [namesakes%test_equal_sound different].
    now rewrite (law L M effect), (proj2 (test_equal_exact _ _ _)) in different.
Qed.

Local Notation effect_term a := (quote (code (written a))).

Definition is_refuted_by (proof : logic_proof) (asked : demand) : bool :=
  let never others t u :=
    @proves effects programs data proof [Clauses [sorted [] others ++ [Alike true t u]]] in
  match asked with
  | Agreement (Some a) (Some b) =>
    never [effect_term a; effect_term b] (effect_term a) (effect_term b)
  | Agreement None None => false
  | Inclusion part whole =>
      never [effect_term part; a_term;
        effect_term whole] (concat_term (effect_term part) a_term) (effect_term whole)
  | _ => true
  end.

Lemma refuted_is_not_met proof asked : is_refuted_by proof asked = true -> ~ is_granted asked.
Proof.
  destruct asked as [| [a |] [b |] | part whole]; try easy; intros checked met;
    pose proof (Forall_inv (claim_is_true outlined proof Var False _ 0 _ checked
      (identity_is_substitution _ _) eq_refl)) as refuted.
  - apply (refuted (fun _ => undefined)).
    repeat apply Forall_cons; [eapply member_holds, value_quote .. | | constructor].
    cbn [holds]. rewrite !value_quote. now apply (coded_agree outlined (Some a) (Some b)).
  - destruct met as [rest made%make_agrees]. apply (refuted (fun _ => code (written rest))).
    repeat apply Forall_cons; [eapply member_holds; first [apply value_quote | reflexivity] ..
    | | constructor].
    cbn [holds]. rewrite (concat_value outlined _ _ _ _ _ (Some part) (Some rest)), value_quote
      by first [apply value_quote | reflexivity].
    now apply (coded_agree outlined _ (Some whole)).
Qed.

Definition is_written (x : option eff) (T : typelike) :=
  match x with Some a => same (written a) T | None => false end.

Proposition counterexample_refutes (w : witness) (proof : logic_proof) (ends :
  list (typelike * typelike)) :
  is_fair w && is_refuted_by proof (demand_of w) &&
  all_pairs (fun '(x, y) '(a, b) => is_written x a && is_written y b) (premises_of w) ends = true ->
  Forall (fun pair => equiv effects programs (fst pair) (snd pair)) ends -> ~ statement_of w.
Proof.
  intros [[fair refuted]%andb_prop alike%all_pairs_exact]%andb_prop derivations law.
  apply (refuted_is_not_met _ _ refuted), instance_is_met; trivial.
  induction alike as [| [x y] [a b] ? ? [first second]%andb_prop]; inversion_clear derivations;
    constructor; auto.
  destruct x as [x |], y as [y |]; try easy. apply test_equal_sound in first as <-, second as <-.
  now exists x, y.
Qed.
End Refutations.
End Theory.

Module Evidence.
Import Typelikes Algebra Calculus Statements Theory.

(* The algebra again, as data for the checker of proofs. *)
Definition schema_of_Rule_left_unit : schema := Build_schema (Around (inl (Constructor 2)) [Around
  (inl (Constructor 0)) []; Value_Of 0]) (Value_Of 0) [].
Definition schema_of_Rule_right_unit : schema := Build_schema (Around (inl (Constructor 2))
  [Value_Of 0; Around (inl (Constructor 0)) []]) (Value_Of 0) [].
Definition schema_of_Rule_associative : schema := Build_schema (Around (inl (Constructor 2))
  [Around (inl (Constructor 2)) [Value_Of 0; Value_Of 1]; Value_Of 2]) (Around (inl (Constructor
  2)) [Value_Of 0; Around (inl (Constructor 2)) [Value_Of 1; Value_Of 2]]) [].
Definition schema_of_Rule_swap : schema := Build_schema (Around (inl (Constructor 2)) [Around (inl
  (Constructor 1)) [With_List (Name_at 0) 0]; Around (inl (Constructor 1)) [With_List (Name_at 1)
  1]]) (Around (inl (Constructor 2)) [Around (inl (Constructor 1)) [With_List (Name_at 1) 1];
  Around (inl (Constructor 1)) [With_List (Name_at 0) 0]]) [(false, Same_Names (Name_at 0) (Name_at
  1))].
Definition schema_of_Case_0 : schema := Build_schema (Value_Of 0) (Value_Of 1) [].
Definition algebra_outline : outline := {|
  single_recipe := Around (inl (Constructor 1)) [Value_Of 0];
  rule_schemas := [schema_of_Rule_left_unit; schema_of_Rule_right_unit; schema_of_Rule_associative;
    schema_of_Rule_swap];
  case_schemas := [(schema_of_Case_0, Around (inl (Constructor 2)) [Value_Of 0; Value_Of 1])];
  measure := fun a b => (under_root effects false a, under_root effects false b) |}.

Lemma outline_is_right programs : outlines algebra_outline effects programs.
Proof.
  split; [reflexivity | each_rule_is_one | | each_case_is_one | | each_call_shrinks].
  - destruct 1 as [x0 | x0 | x0 x1 x2 | x0 x1 x2 x3].
    + is_rule_schema 0 (binding_of [] [] [x0]).
    + is_rule_schema 1 (binding_of [] [] [x0]).
    + is_rule_schema 2 (binding_of [] [] [x0; x1; x2]).
    + is_rule_schema 3 (binding_of [x0; x2] [x1; x3] []).
  - destruct 1 as [x0 x1].
    + is_case_schema (binding_of [] [] [x0; x1]).
Qed.

Lemma file_is_outlined : is_outlined effects file_language algebra_outline.
Proof. split; [apply outline_is_right | by_computation]. Qed.
Definition file_presented : presentation effects file_language :=
  presented file_is_outlined.
Definition file_member := Build_typelike_of effects file_language.

Definition calculation_1 := Build_calculation (Term (Tag_Head (Constructor 2)) [Meta (Free 6); Term
  (Tag_Head (Constructor 0)) []]) [(Of_Rule 1 [(Value_Var 0, Meta (Free 6))], Meta (Free 6))].
Definition calculation_2 := Build_calculation (Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 0)) []; Meta (Free 6)]) [(Of_Rule 0 [(Value_Var 0, Meta (Free 6))], Meta (Free 6))].
(* right unit *)
Definition lemma_3 := (Clauses [[Tested true (Is Eff (Meta (Free 2))); Alike false (Call Concat
  [Meta (Free 2); Term (Tag_Head (Constructor 0)) []]) (Meta (Free 2))]], [Build_argument [] [Use
  (From_Known 0) [(Free 6, Meta (Free 2))] Done]] : list argument).
(* left unit *)
Definition lemma_4 := (Clauses [[Tested true (Is Eff (Meta (Free 2))); Alike false (Call Concat
  [Term (Tag_Head (Constructor 0)) []; Meta (Free 2)]) (Meta (Free 2))]], [Build_argument [] [Use
  (From_Known 1) [(Free 6, Meta (Free 2))] Done]] : list argument).
Definition proof_on_unit := Build_logic_proof [] [calculation_1; calculation_2] [lemma_3; lemma_4].

Lemma unit_holds : Unit file_presented.
Proof.
  apply (unit_by_proof _ proof_on_unit). by_computation.
Qed.

Definition calculation_5 := Build_calculation (Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 2)) [Meta (Free 6); Meta (Free 7)]; Meta (Free 8)]) [(Of_Rule 2 [(Value_Var 0, Meta
  (Free 6)); (Value_Var 1, Meta (Free 7)); (Value_Var 2, Meta (Free 8))], Term (Tag_Head
  (Constructor 2)) [Meta (Free 6); Term (Tag_Head (Constructor 2)) [Meta (Free 7); Meta (Free
  8)]])].
(* associativity *)
Definition lemma_6 := (Clauses [[Tested true (Is Eff (Meta (Free 2))); Tested true (Is Eff (Meta
  (Free 3))); Tested true (Is Eff (Meta (Free 4))); Alike false (Call Concat [Call Concat [Meta
  (Free 2); Meta (Free 3)]; Meta (Free 4)]) (Call Concat [Meta (Free 2); Call Concat [Meta (Free
  3); Meta (Free 4)]])]], [Build_argument [] [Use (From_Known 0) [(Free 6, Meta (Free 2)); (Free 7,
  Meta (Free 3)); (Free 8, Meta (Free 4))] Done]] : list argument).
Definition proof_on_associativity := Build_logic_proof [] [calculation_5] [lemma_6].

Lemma associativity_holds : Associativity file_presented.
Proof.
  apply (associativity_by_proof _ proof_on_associativity). by_computation.
Qed.

Definition calculation_7 := Build_calculation (Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 2)) [Term (Tag_Head (Constructor 0)) []; Meta (Free 6)]; Meta (Free 7)]) [(Of_Rule 0
  [(Value_Var 0, Meta (Free 6))], Term (Tag_Head (Constructor 2)) [Meta (Free 6); Meta (Free 7)])].
Definition calculation_8 := Build_calculation (Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 2)) [Meta (Free 6); Term (Tag_Head (Constructor 0)) []]; Meta (Free 7)]) [(Of_Rule 1
  [(Value_Var 0, Meta (Free 6))], Term (Tag_Head (Constructor 2)) [Meta (Free 6); Meta (Free 7)])].
Definition calculation_9 := Build_calculation (Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 2)) [Term (Tag_Head (Constructor 2)) [Meta (Free 6); Meta (Free 7)]; Meta (Free 8)];
  Meta (Free 9)]) [(Of_Rule 2 [(Value_Var 0, Meta (Free 6)); (Value_Var 1, Meta (Free 7));
  (Value_Var 2, Meta (Free 8))], Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 2))
  [Meta (Free 6); Term (Tag_Head (Constructor 2)) [Meta (Free 7); Meta (Free 8)]]; Meta (Free 9)])].
Definition calculation_10 := Build_calculation (Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Term Tag_Label [Meta (Free 10); Meta (Free
  11)]]; Term (Tag_Head (Constructor 1)) [Term Tag_Label [Meta (Free 12); Meta (Free 13)]]]; Meta
  (Free 6)]) [(Of_Rule 3 [(Name_Var 0, Meta (Free 10)); (List_Var 0, Meta (Free 11)); (Name_Var 1,
  Meta (Free 12)); (List_Var 1, Meta (Free 13))], Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Term Tag_Label [Meta (Free 12); Meta (Free
  13)]]; Term (Tag_Head (Constructor 1)) [Term Tag_Label [Meta (Free 10); Meta (Free 11)]]]; Meta
  (Free 6)])].
Definition calculation_11 := Build_calculation (Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 2)) [Meta (Free 6); Meta (Free 7)]; Meta (Free 8)]) [(Of_Hypothesis (Meta (Free 6))
  (Meta (Free 9)), Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 2)) [Meta (Free 9);
  Meta (Free 7)]; Meta (Free 8)])].
Definition calculation_12 := Build_calculation (Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 2)) [Meta (Free 6); Meta (Free 7)]; Meta (Free 8)]) [(Of_Hypothesis (Meta (Free 7))
  (Meta (Free 9)), Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 2)) [Meta (Free 6);
  Meta (Free 9)]; Meta (Free 8)])].
Definition calculation_13 := Build_calculation (Term (Tag_Head (Constructor 2)) [Meta (Free 6);
  Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 0)) []; Meta (Free 7)]]) [(Of_Rule 0
  [(Value_Var 0, Meta (Free 7))], Term (Tag_Head (Constructor 2)) [Meta (Free 6); Meta (Free 7)])].
Definition calculation_14 := Build_calculation (Term (Tag_Head (Constructor 2)) [Meta (Free 6);
  Term (Tag_Head (Constructor 2)) [Meta (Free 7); Term (Tag_Head (Constructor 0)) []]]) [(Of_Rule 1
  [(Value_Var 0, Meta (Free 7))], Term (Tag_Head (Constructor 2)) [Meta (Free 6); Meta (Free 7)])].
Definition calculation_15 := Build_calculation (Term (Tag_Head (Constructor 2)) [Meta (Free 6);
  Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 2)) [Meta (Free 7); Meta (Free 8)];
  Meta (Free 9)]]) [(Of_Rule 2 [(Value_Var 0, Meta (Free 7)); (Value_Var 1, Meta (Free 8));
  (Value_Var 2, Meta (Free 9))], Term (Tag_Head (Constructor 2)) [Meta (Free 6); Term (Tag_Head
  (Constructor 2)) [Meta (Free 7); Term (Tag_Head (Constructor 2)) [Meta (Free 8); Meta (Free
  9)]]])].
Definition calculation_16 := Build_calculation (Term (Tag_Head (Constructor 2)) [Meta (Free 6);
  Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Term Tag_Label [Meta (Free 10);
  Meta (Free 11)]]; Term (Tag_Head (Constructor 1)) [Term Tag_Label [Meta (Free 12); Meta (Free
  13)]]]]) [(Of_Rule 3 [(Name_Var 0, Meta (Free 10)); (List_Var 0, Meta (Free 11)); (Name_Var 1,
  Meta (Free 12)); (List_Var 1, Meta (Free 13))], Term (Tag_Head (Constructor 2)) [Meta (Free 6);
  Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Term Tag_Label [Meta (Free 12);
  Meta (Free 13)]]; Term (Tag_Head (Constructor 1)) [Term Tag_Label [Meta (Free 10); Meta (Free
  11)]]]])].
Definition calculation_17 := Build_calculation (Term (Tag_Head (Constructor 2)) [Meta (Free 6);
  Term (Tag_Head (Constructor 2)) [Meta (Free 7); Meta (Free 8)]]) [(Of_Hypothesis (Meta (Free 7))
  (Meta (Free 9)), Term (Tag_Head (Constructor 2)) [Meta (Free 6); Term (Tag_Head (Constructor 2))
  [Meta (Free 9); Meta (Free 8)]])].
Definition calculation_18 := Build_calculation (Term (Tag_Head (Constructor 2)) [Meta (Free 6);
  Term (Tag_Head (Constructor 2)) [Meta (Free 7); Meta (Free 8)]]) [(Of_Hypothesis (Meta (Free 8))
  (Meta (Free 9)), Term (Tag_Head (Constructor 2)) [Meta (Free 6); Term (Tag_Head (Constructor 2))
  [Meta (Free 7); Meta (Free 9)]])].
(* ⊙ respects ~ on the left *)
Definition lemma_19 := (Respects [Tested true (Is Eff (Meta (Free 4)))] (Call Concat [Meta The_X;
  Meta (Free 4)]), [Build_argument [] [Use (From_Known 0) [(Free 6, Meta (Value_Var 0)); (Free 7,
  Meta (Free 4))] Done]; Build_argument [] [Use (From_Known 1) [(Free 6, Meta (Value_Var 0)); (Free
  7, Meta (Free 4))] Done]; Build_argument [] [Use (From_Known 2) [(Free 6, Meta (Value_Var 0));
  (Free 7, Meta (Value_Var 1)); (Free 8, Meta (Value_Var 2)); (Free 9, Meta (Free 4))] Done];
  Build_argument [] [Use (From_Known 3) [(Free 10, Meta (Name_Var 0)); (Free 11, Meta (List_Var
  0)); (Free 12, Meta (Name_Var 1)); (Free 13, Meta (List_Var 1)); (Free 6, Meta (Free 4))] Done];
  Build_argument [] [Use (From_Known 4) [(Free 6, Meta The_X); (Free 7, Meta (Place 1)); (Free 8,
  Meta (Free 4)); (Free 9, Meta The_Y)] Done]; Build_argument [] [Use (From_Known 5) [(Free 6, Meta
  (Place 0)); (Free 7, Meta The_X); (Free 8, Meta (Free 4)); (Free 9, Meta The_Y)] Done]] : list
  argument).
(* ⊙ respects ~ on the right *)
Definition lemma_20 := (Respects [Tested true (Is Eff (Meta (Free 4)))] (Call Concat [Meta (Free
  4); Meta The_X]), [Build_argument [] [Use (From_Known 6) [(Free 6, Meta (Free 4)); (Free 7, Meta
  (Value_Var 0))] Done]; Build_argument [] [Use (From_Known 7) [(Free 6, Meta (Free 4)); (Free 7,
  Meta (Value_Var 0))] Done]; Build_argument [] [Use (From_Known 8) [(Free 6, Meta (Free 4)); (Free
  7, Meta (Value_Var 0)); (Free 8, Meta (Value_Var 1)); (Free 9, Meta (Value_Var 2))] Done];
  Build_argument [] [Use (From_Known 9) [(Free 6, Meta (Free 4)); (Free 10, Meta (Name_Var 0));
  (Free 11, Meta (List_Var 0)); (Free 12, Meta (Name_Var 1)); (Free 13, Meta (List_Var 1))] Done];
  Build_argument [] [Use (From_Known 10) [(Free 6, Meta (Free 4)); (Free 7, Meta The_X); (Free 8,
  Meta (Place 1)); (Free 9, Meta The_Y)] Done]; Build_argument [] [Use (From_Known 11) [(Free 6,
  Meta (Free 4)); (Free 7, Meta (Place 0)); (Free 8, Meta The_X); (Free 9, Meta The_Y)] Done]] :
  list argument).
Definition proof_on_congruence := Build_logic_proof [] [calculation_7; calculation_8;
  calculation_9; calculation_10; calculation_11; calculation_12; calculation_13; calculation_14;
  calculation_15; calculation_16; calculation_17; calculation_18] [lemma_19; lemma_20].

Lemma congruence_holds : Congruence file_presented.
Proof.
  apply (congruence_by_proof _ proof_on_congruence). by_computation.
Qed.

Definition calculation_21 := Build_calculation (Term (Tag_Head (Constructor 2)) [Meta (Free 6);
  Meta (Free 7)]) [(Of_Hypothesis (Meta (Free 6)) (Meta (Free 8)), Term (Tag_Head (Constructor 2))
  [Meta (Free 8); Meta (Free 7)])].
Definition calculation_22 := Build_calculation (Term (Tag_Head (Constructor 2)) [Meta (Free 6);
  Meta (Free 7)]) [(Of_Hypothesis (Meta (Free 7)) (Meta (Free 8)), Term (Tag_Head (Constructor 2))
  [Meta (Free 6); Meta (Free 8)])].
(* ~ survives substitution *)
Definition lemma_23 := (Respects [] (Call Substituted [Meta The_X]), [Build_argument [] [Use
  (From_Truth (Substitution_Keeps Eff)) [(The_X, Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 0)) []; Meta (Value_Var 0)])] (Use (From_Rule 0) [(Value_Var 0, Call Substituted
  [Meta (Value_Var 0)])] Done)]; Build_argument [] [Use (From_Truth (Substitution_Keeps Eff))
  [(The_X, Term (Tag_Head (Constructor 2)) [Meta (Value_Var 0); Term (Tag_Head (Constructor 0))
  []])] (Use (From_Rule 1) [(Value_Var 0, Call Substituted [Meta (Value_Var 0)])] Done)];
  Build_argument [] [Use (From_Truth (Substitution_Keeps Eff)) [(The_X, Term (Tag_Head (Constructor
  2)) [Term (Tag_Head (Constructor 2)) [Meta (Value_Var 0); Meta (Value_Var 1)]; Meta (Value_Var
  2)])] (Use (From_Rule 2) [(Value_Var 0, Call Substituted [Meta (Value_Var 0)]); (Value_Var 1,
  Call Substituted [Meta (Value_Var 1)]); (Value_Var 2, Call Substituted [Meta (Value_Var 2)])]
  Done)]; Build_argument [] [Use (From_Truth (Substitution_Keeps Eff)) [(The_X, Term (Tag_Head
  (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Term Tag_Label [Meta (Name_Var 0); Meta
  (List_Var 0)]]; Term (Tag_Head (Constructor 1)) [Term Tag_Label [Meta (Name_Var 1); Meta
  (List_Var 1)]]])] (Use (From_Rule 3) [(List_Var 0, Call Substituted [Meta (List_Var 0)]);
  (List_Var 1, Call Substituted [Meta (List_Var 1)]); (Name_Var 0, Meta (Name_Var 0)); (Name_Var 1,
  Meta (Name_Var 1))] Done)]; Build_argument [] [Use (From_Truth (Substitution_Keeps Eff)) [(The_X,
  Term (Tag_Head (Constructor 2)) [Meta The_X; Meta (Place 1)])] (Use (From_Truth
  (Substitution_Keeps Eff)) [(The_X, Term (Tag_Head (Constructor 2)) [Meta The_Y; Meta (Place 1)])]
  (Use (From_Given 0) [] (Use (From_Known 0) [(Free 6, Call Substituted [Meta The_X]); (Free 7,
  Call Substituted [Meta (Place 1)]); (Free 8, Call Substituted [Meta The_Y])] Done)))];
  Build_argument [] [Use (From_Truth (Substitution_Keeps Eff)) [(The_X, Term (Tag_Head (Constructor
  2)) [Meta (Place 0); Meta The_X])] (Use (From_Truth (Substitution_Keeps Eff)) [(The_X, Term
  (Tag_Head (Constructor 2)) [Meta (Place 0); Meta The_Y])] (Use (From_Given 0) [] (Use (From_Known
  1) [(Free 6, Call Substituted [Meta (Place 0)]); (Free 7, Call Substituted [Meta The_X]); (Free
  8, Call Substituted [Meta The_Y])] Done)))]] : list argument).
(* ⊙ survives substitution *)
Definition lemma_24 := (Clauses [[Tested true (Is Eff (Meta (Free 2))); Tested true (Is Eff (Meta
  (Free 3))); Tested true (Is Eff (Call Concat [Meta (Free 2); Meta (Free 3)])); Alike false (Call
  Concat [Call Substituted [Meta (Free 2)]; Call Substituted [Meta (Free 3)]]) (Call Substituted
  [Call Concat [Meta (Free 2); Meta (Free 3)]])]], [Build_argument [] [Use (From_Truth
  (Substitution_Keeps Eff)) [(The_X, Meta (Free 2))] (Use (From_Truth (Substitution_Keeps Eff))
  [(The_X, Meta (Free 3))] Done)]] : list argument).
Definition proof_on_substitution := Build_logic_proof [] [calculation_21; calculation_22]
  [lemma_23; lemma_24].

Lemma substitution_holds : Substitution file_presented.
Proof.
  apply (substitution_by_proof _ proof_on_substitution). by_computation.
Qed.

Definition model_25 := (Build_automaton 2 [0] [Tested true (Is Lab (Meta (Free 0)))] [Rows
  (Build_rows [0] []); If_Passed (Fits (Meta (Place 0)) (Exactly (Meta (Free 0)))) (Rows
  (Build_rows [1] [Some (Term (Tag_Head (Constructor 0)) [])])) (If_Passed (Fits (Meta (Place 0))
  (Shaped Tag_Label [Whatever; Whatever])) (If_Passed (Fits (Meta (Free 0)) (Shaped Tag_Label
  [Whatever; Whatever])) (If_Passed (Fits (Call (Part 0) [Meta (Place 0)]) (Exactly (Call (Part 0)
  [Meta (Free 0)]))) (Rows (Build_rows [2] [])) (Rows (Build_rows [0] []))) (Rows (Build_rows [2]
  []))) (Rows (Build_rows [2] []))); Rows (Build_rows [0; 1; 2; 1; 1; 1; 2; 2; 2] [None; Some (Term
  (Tag_Head (Constructor 2)) [Meta (Place 0); Meta (Rest_At 1)]); None; Some (Term (Tag_Head
  (Constructor 2)) [Meta (Rest_At 0); Meta (Place 1)]); Some (Term (Tag_Head (Constructor 2)) [Meta
  (Rest_At 0); Meta (Place 1)]); Some (Term (Tag_Head (Constructor 2)) [Meta (Rest_At 0); Meta
  (Place 1)]); None; None; None])] (Rows (Build_rows [2] [])), [Done; Done; Done; Split (Tested
  true (Fits (Term Tag_Label [Meta (Name_Var 0); Meta (List_Var 0)]) (Exactly (Meta (Free 0)))))
  Done (Split (Tested true (Fits (Meta (Free 0)) (Shaped Tag_Label [Whatever; Whatever]))) (Split
  (Tested true (Fits (Meta (Name_Var 0)) (Exactly (Call (Part 0) [Meta (Free 0)])))) Done (Split
  (Tested true (Fits (Term Tag_Label [Meta (Name_Var 1); Meta (List_Var 1)]) (Exactly (Term
  Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part 1) [Meta (Free 0)]])))) Done (Split (Tested
  true (Fits (Meta (Name_Var 1)) (Exactly (Call (Part 0) [Meta (Free 0)])))) Done Done))) Done)] :
  list script).
(* nonempty *)
Definition lemma_26 := (Clauses [[Tested true (Is Lab (Meta (Free 0))); Tested true (Is Eff (Meta
  (Free 2))); Tested true (Is Eff (Call Concat [Term (Tag_Head (Constructor 1)) [Meta (Free 0)];
  Meta (Free 2)])); Alike true (Call Concat [Term (Tag_Head (Constructor 1)) [Meta (Free 0)]; Meta
  (Free 2)]) (Term (Tag_Head (Constructor 0)) [])]], [Build_argument [] [Use (From_Known 0)
  [(The_X, Call Concat [Term (Tag_Head (Constructor 1)) [Meta (Free 0)]; Meta (Free 2)]); (The_Y,
  Term (Tag_Head (Constructor 0)) [])] (Split (Tested true (Fits (Call (State_In 0) [Meta (Free 2);
  Meta (Free 0)]) (Exactly (Term (Tag_State 0) [])))) Done (Split (Tested true (Fits (Call
  (State_In 0) [Meta (Free 2); Meta (Free 0)]) (Exactly (Term (Tag_State 1) [])))) Done (Use
  (From_Truth (States 0)) [(The_X, Meta (Free 2))] Done)))]] : list argument).
Definition proof_on_nonempty := Build_logic_proof [model_25] [] [lemma_26].

Lemma nonempty_holds : Nonempty file_presented.
Proof.
  apply (nonempty_by_proof _ proof_on_nonempty). by_computation.
Qed.

Definition calculation_27 := Build_calculation (Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 1)) [Term Tag_Label [Meta (Free 10); Meta (Free 11)]]; Term (Tag_Head (Constructor
  0)) []]) [(Of_Rule 1 [(Value_Var 0, Term (Tag_Head (Constructor 1)) [Term Tag_Label [Meta (Free
  10); Meta (Free 11)]])], Term (Tag_Head (Constructor 1)) [Term Tag_Label [Meta (Free 10); Meta
  (Free 11)]]); (Of_Rule 0 [(Value_Var 0, Term (Tag_Head (Constructor 1)) [Term Tag_Label [Meta
  (Free 10); Meta (Free 11)]])], Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 0))
  []; Term (Tag_Head (Constructor 1)) [Term Tag_Label [Meta (Free 10); Meta (Free 11)]]])].
Definition calculation_28 := Build_calculation (Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 1)) [Meta (Free 14)]; Term (Tag_Head (Constructor 0)) []]) [(Of_Rule 1 [(Value_Var
  0, Term (Tag_Head (Constructor 1)) [Meta (Free 14)])], Term (Tag_Head (Constructor 1)) [Meta
  (Free 14)]); (Of_Rule 0 [(Value_Var 0, Term (Tag_Head (Constructor 1)) [Meta (Free 14)])], Term
  (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 0)) []; Term (Tag_Head (Constructor 1))
  [Meta (Free 14)]])].
Definition calculation_29 := Build_calculation (Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 1)) [Term Tag_Label [Meta (Free 10); Meta (Free 11)]]; Term (Tag_Head (Constructor
  1)) [Term Tag_Label [Meta (Free 12); Meta (Free 13)]]]) [(Of_Rule 3 [(Name_Var 0, Meta (Free
  10)); (List_Var 0, Meta (Free 11)); (Name_Var 1, Meta (Free 12)); (List_Var 1, Meta (Free 13))],
  Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Term Tag_Label [Meta (Free 12);
  Meta (Free 13)]]; Term (Tag_Head (Constructor 1)) [Term Tag_Label [Meta (Free 10); Meta (Free
  11)]]])].
Definition calculation_30 := Build_calculation (Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 1)) [Term Tag_Label [Meta (Free 10); Meta (Free 11)]]; Term (Tag_Head (Constructor
  2)) [Meta (Free 6); Meta (Free 7)]]) [(Of_Rule 2 [(Value_Var 0, Term (Tag_Head (Constructor 1))
  [Term Tag_Label [Meta (Free 10); Meta (Free 11)]]); (Value_Var 1, Meta (Free 6)); (Value_Var 2,
  Meta (Free 7))], Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 1)) [Term Tag_Label [Meta (Free 10); Meta (Free 11)]]; Meta (Free 6)]; Meta (Free
  7)]); (Of_Hypothesis (Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Term
  Tag_Label [Meta (Free 10); Meta (Free 11)]]; Meta (Free 6)]) (Term (Tag_Head (Constructor 2))
  [Meta (Free 6); Term (Tag_Head (Constructor 1)) [Term Tag_Label [Meta (Free 10); Meta (Free
  11)]]]), Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 2)) [Meta (Free 6); Term
  (Tag_Head (Constructor 1)) [Term Tag_Label [Meta (Free 10); Meta (Free 11)]]]; Meta (Free 7)]);
  (Of_Rule 2 [(Value_Var 0, Meta (Free 6)); (Value_Var 1, Term (Tag_Head (Constructor 1)) [Term
  Tag_Label [Meta (Free 10); Meta (Free 11)]]); (Value_Var 2, Meta (Free 7))], Term (Tag_Head
  (Constructor 2)) [Meta (Free 6); Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 1))
  [Term Tag_Label [Meta (Free 10); Meta (Free 11)]]; Meta (Free 7)]]); (Of_Hypothesis (Term
  (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Term Tag_Label [Meta (Free 10); Meta
  (Free 11)]]; Meta (Free 7)]) (Term (Tag_Head (Constructor 2)) [Meta (Free 7); Term (Tag_Head
  (Constructor 1)) [Term Tag_Label [Meta (Free 10); Meta (Free 11)]]]), Term (Tag_Head (Constructor
  2)) [Meta (Free 6); Term (Tag_Head (Constructor 2)) [Meta (Free 7); Term (Tag_Head (Constructor
  1)) [Term Tag_Label [Meta (Free 10); Meta (Free 11)]]]]); (Of_Rule 2 [(Value_Var 0, Meta (Free
  6)); (Value_Var 1, Meta (Free 7)); (Value_Var 2, Term (Tag_Head (Constructor 1)) [Term Tag_Label
  [Meta (Free 10); Meta (Free 11)]])], Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor
  2)) [Meta (Free 6); Meta (Free 7)]; Term (Tag_Head (Constructor 1)) [Term Tag_Label [Meta (Free
  10); Meta (Free 11)]]])].
Definition calculation_31 := Build_calculation (Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 1)) [Meta (Free 14)]; Term (Tag_Head (Constructor 2)) [Meta (Free 6); Meta (Free
  7)]]) [(Of_Rule 2 [(Value_Var 0, Term (Tag_Head (Constructor 1)) [Meta (Free 14)]); (Value_Var 1,
  Meta (Free 6)); (Value_Var 2, Meta (Free 7))], Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Meta (Free 14)]; Meta (Free 6)]; Meta (Free
  7)]); (Of_Hypothesis (Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Meta
  (Free 14)]; Meta (Free 6)]) (Term (Tag_Head (Constructor 2)) [Meta (Free 6); Term (Tag_Head
  (Constructor 1)) [Meta (Free 14)]]), Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor
  2)) [Meta (Free 6); Term (Tag_Head (Constructor 1)) [Meta (Free 14)]]; Meta (Free 7)]); (Of_Rule
  2 [(Value_Var 0, Meta (Free 6)); (Value_Var 1, Term (Tag_Head (Constructor 1)) [Meta (Free 14)]);
  (Value_Var 2, Meta (Free 7))], Term (Tag_Head (Constructor 2)) [Meta (Free 6); Term (Tag_Head
  (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Meta (Free 14)]; Meta (Free 7)]]);
  (Of_Hypothesis (Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Meta (Free
  14)]; Meta (Free 7)]) (Term (Tag_Head (Constructor 2)) [Meta (Free 7); Term (Tag_Head
  (Constructor 1)) [Meta (Free 14)]]), Term (Tag_Head (Constructor 2)) [Meta (Free 6); Term
  (Tag_Head (Constructor 2)) [Meta (Free 7); Term (Tag_Head (Constructor 1)) [Meta (Free 14)]]]);
  (Of_Rule 2 [(Value_Var 0, Meta (Free 6)); (Value_Var 1, Meta (Free 7)); (Value_Var 2, Term
  (Tag_Head (Constructor 1)) [Meta (Free 14)])], Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 2)) [Meta (Free 6); Meta (Free 7)]; Term (Tag_Head (Constructor 1)) [Meta (Free
  14)]])].
Definition calculation_32 := Build_calculation (Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 1)) [Term Tag_Label [Meta (Free 10); Meta (Free 11)]]; Term (Tag_Head (Constructor
  0)) []]) [(Of_Rule 1 [(Value_Var 0, Term (Tag_Head (Constructor 1)) [Term Tag_Label [Meta (Free
  10); Meta (Free 11)]])], Term (Tag_Head (Constructor 1)) [Term Tag_Label [Meta (Free 10); Meta
  (Free 11)]])].
Definition calculation_33 := Build_calculation (Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 1)) [Meta (Free 14)]; Term (Tag_Head (Constructor 0)) []]) [(Of_Rule 1 [(Value_Var
  0, Term (Tag_Head (Constructor 1)) [Meta (Free 14)])], Term (Tag_Head (Constructor 1)) [Meta
  (Free 14)])].
Definition calculation_34 := Build_calculation (Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 1)) [Term Tag_Label [Meta (Free 10); Meta (Free 11)]]; Term (Tag_Head (Constructor
  2)) [Meta (Free 6); Meta (Free 7)]]) [(Of_Rule 2 [(Value_Var 0, Term (Tag_Head (Constructor 1))
  [Term Tag_Label [Meta (Free 10); Meta (Free 11)]]); (Value_Var 1, Meta (Free 6)); (Value_Var 2,
  Meta (Free 7))], Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 1)) [Term Tag_Label [Meta (Free 10); Meta (Free 11)]]; Meta (Free 6)]; Meta (Free
  7)]); (Of_Hypothesis (Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Term
  Tag_Label [Meta (Free 10); Meta (Free 11)]]; Meta (Free 6)]) (Term (Tag_Head (Constructor 2))
  [Meta (Free 6); Term (Tag_Head (Constructor 1)) [Term Tag_Label [Meta (Free 10); Meta (Free
  11)]]]), Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 2)) [Meta (Free 6); Term
  (Tag_Head (Constructor 1)) [Term Tag_Label [Meta (Free 10); Meta (Free 11)]]]; Meta (Free 7)]);
  (Of_Rule 2 [(Value_Var 0, Meta (Free 6)); (Value_Var 1, Term (Tag_Head (Constructor 1)) [Term
  Tag_Label [Meta (Free 10); Meta (Free 11)]]); (Value_Var 2, Meta (Free 7))], Term (Tag_Head
  (Constructor 2)) [Meta (Free 6); Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 1))
  [Term Tag_Label [Meta (Free 10); Meta (Free 11)]]; Meta (Free 7)]]); (Of_Hypothesis (Meta (Free
  8)) (Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Term Tag_Label [Meta (Free
  10); Meta (Free 11)]]; Meta (Free 7)]), Term (Tag_Head (Constructor 2)) [Meta (Free 6); Meta
  (Free 8)])].
Definition calculation_35 := Build_calculation (Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 1)) [Meta (Free 14)]; Term (Tag_Head (Constructor 2)) [Meta (Free 6); Meta (Free
  7)]]) [(Of_Rule 2 [(Value_Var 0, Term (Tag_Head (Constructor 1)) [Meta (Free 14)]); (Value_Var 1,
  Meta (Free 6)); (Value_Var 2, Meta (Free 7))], Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Meta (Free 14)]; Meta (Free 6)]; Meta (Free
  7)]); (Of_Hypothesis (Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Meta
  (Free 14)]; Meta (Free 6)]) (Term (Tag_Head (Constructor 2)) [Meta (Free 6); Term (Tag_Head
  (Constructor 1)) [Meta (Free 14)]]), Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor
  2)) [Meta (Free 6); Term (Tag_Head (Constructor 1)) [Meta (Free 14)]]; Meta (Free 7)]); (Of_Rule
  2 [(Value_Var 0, Meta (Free 6)); (Value_Var 1, Term (Tag_Head (Constructor 1)) [Meta (Free 14)]);
  (Value_Var 2, Meta (Free 7))], Term (Tag_Head (Constructor 2)) [Meta (Free 6); Term (Tag_Head
  (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Meta (Free 14)]; Meta (Free 7)]]);
  (Of_Hypothesis (Meta (Free 8)) (Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 1))
  [Meta (Free 14)]; Meta (Free 7)]), Term (Tag_Head (Constructor 2)) [Meta (Free 6); Meta (Free
  8)])].
Definition calculation_36 := Build_calculation (Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 1)) [Term Tag_Label [Meta (Free 10); Meta (Free 11)]]; Term (Tag_Head (Constructor
  2)) [Meta (Free 6); Meta (Free 7)]]) [(Of_Rule 2 [(Value_Var 0, Term (Tag_Head (Constructor 1))
  [Term Tag_Label [Meta (Free 10); Meta (Free 11)]]); (Value_Var 1, Meta (Free 6)); (Value_Var 2,
  Meta (Free 7))], Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 1)) [Term Tag_Label [Meta (Free 10); Meta (Free 11)]]; Meta (Free 6)]; Meta (Free
  7)]); (Of_Hypothesis (Meta (Free 8)) (Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 1)) [Term Tag_Label [Meta (Free 10); Meta (Free 11)]]; Meta (Free 6)]), Term
  (Tag_Head (Constructor 2)) [Meta (Free 8); Meta (Free 7)])].
Definition calculation_37 := Build_calculation (Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 1)) [Meta (Free 14)]; Term (Tag_Head (Constructor 2)) [Meta (Free 6); Meta (Free
  7)]]) [(Of_Rule 2 [(Value_Var 0, Term (Tag_Head (Constructor 1)) [Meta (Free 14)]); (Value_Var 1,
  Meta (Free 6)); (Value_Var 2, Meta (Free 7))], Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Meta (Free 14)]; Meta (Free 6)]; Meta (Free
  7)]); (Of_Hypothesis (Meta (Free 8)) (Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 1)) [Meta (Free 14)]; Meta (Free 6)]), Term (Tag_Head (Constructor 2)) [Meta (Free
  8); Meta (Free 7)])].
Definition calculation_38 := Build_calculation (Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 1)) [Term Tag_Label [Meta (Free 10); Meta (Free 11)]]; Term (Tag_Head (Constructor
  2)) [Meta (Free 6); Meta (Free 7)]]) [(Of_Hypothesis (Meta (Free 7)) (Term (Tag_Head (Constructor
  2)) [Term (Tag_Head (Constructor 1)) [Term Tag_Label [Meta (Free 10); Meta (Free 11)]]; Meta
  (Free 9)]), Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Term Tag_Label
  [Meta (Free 10); Meta (Free 11)]]; Term (Tag_Head (Constructor 2)) [Meta (Free 6); Term (Tag_Head
  (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Term Tag_Label [Meta (Free 10); Meta (Free
  11)]]; Meta (Free 9)]]]); (Of_Rule 2 [(Value_Var 0, Term (Tag_Head (Constructor 1)) [Term
  Tag_Label [Meta (Free 10); Meta (Free 11)]]); (Value_Var 1, Meta (Free 6)); (Value_Var 2, Term
  (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Term Tag_Label [Meta (Free 10); Meta
  (Free 11)]]; Meta (Free 9)])], Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 2))
  [Term (Tag_Head (Constructor 1)) [Term Tag_Label [Meta (Free 10); Meta (Free 11)]]; Meta (Free
  6)]; Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Term Tag_Label [Meta (Free
  10); Meta (Free 11)]]; Meta (Free 9)]]); (Of_Hypothesis (Meta (Free 7)) (Term (Tag_Head
  (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Term Tag_Label [Meta (Free 10); Meta (Free
  11)]]; Meta (Free 9)]), Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 2)) [Term
  (Tag_Head (Constructor 1)) [Term Tag_Label [Meta (Free 10); Meta (Free 11)]]; Meta (Free 6)];
  Meta (Free 7)]); (Of_Hypothesis (Meta (Free 8)) (Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 1)) [Term Tag_Label [Meta (Free 10); Meta (Free 11)]]; Meta (Free 6)]), Term
  (Tag_Head (Constructor 2)) [Meta (Free 8); Meta (Free 7)])].
Definition calculation_39 := Build_calculation (Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 1)) [Meta (Free 14)]; Term (Tag_Head (Constructor 2)) [Meta (Free 6); Meta (Free
  7)]]) [(Of_Hypothesis (Meta (Free 7)) (Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 1)) [Meta (Free 14)]; Meta (Free 9)]), Term (Tag_Head (Constructor 2)) [Term
  (Tag_Head (Constructor 1)) [Meta (Free 14)]; Term (Tag_Head (Constructor 2)) [Meta (Free 6); Term
  (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Meta (Free 14)]; Meta (Free 9)]]]);
  (Of_Rule 2 [(Value_Var 0, Term (Tag_Head (Constructor 1)) [Meta (Free 14)]); (Value_Var 1, Meta
  (Free 6)); (Value_Var 2, Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Meta
  (Free 14)]; Meta (Free 9)])], Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 2))
  [Term (Tag_Head (Constructor 1)) [Meta (Free 14)]; Meta (Free 6)]; Term (Tag_Head (Constructor
  2)) [Term (Tag_Head (Constructor 1)) [Meta (Free 14)]; Meta (Free 9)]]); (Of_Hypothesis (Meta
  (Free 7)) (Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Meta (Free 14)];
  Meta (Free 9)]), Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 1)) [Meta (Free 14)]; Meta (Free 6)]; Meta (Free 7)]); (Of_Hypothesis (Meta (Free
  8)) (Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Meta (Free 14)]; Meta
  (Free 6)]), Term (Tag_Head (Constructor 2)) [Meta (Free 8); Meta (Free 7)])].
(* what each state says *)
Definition lemma_40 := (Clauses [[Tested true (Is Lab (Meta (Free 0))); Tested true (Is Eff (Meta
  (Free 15))); Tested true (Fits (Call (State_In 0) [Meta (Free 15); Meta (Free 0)]) (Exactly (Term
  (Tag_State 0) []))); Alike false (Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor
  1)) [Meta (Free 0)]; Meta (Free 15)]) (Call Concat [Meta (Free 15); Term (Tag_Head (Constructor
  1)) [Meta (Free 0)]])]; [Tested true (Is Lab (Meta (Free 0))); Tested true (Is Eff (Meta (Free
  15))); Tested true (Fits (Call (State_In 0) [Meta (Free 15); Meta (Free 0)]) (Exactly (Term
  (Tag_State 1) []))); Tested false (Is Eff (Call (Rest_In 0) [Meta (Free 15); Meta (Free 0)]))];
  [Tested true (Is Lab (Meta (Free 0))); Tested true (Is Eff (Meta (Free 15))); Tested true (Fits
  (Call (State_In 0) [Meta (Free 15); Meta (Free 0)]) (Exactly (Term (Tag_State 1) []))); Alike
  false (Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Meta (Free 0)]; Call
  (Rest_In 0) [Meta (Free 15); Meta (Free 0)]]) (Meta (Free 15))]], [Build_argument [Free 15]
  [Split (Tested true (Fits (Meta (Free 15)) (Exactly (Term (Tag_Head (Constructor 0)) []))))
  (Split (Tested true (Fits (Meta (Free 0)) (Shaped Tag_Label [Whatever; Whatever]))) (Use
  (From_Known 1) [(Free 10, Call (Part 0) [Meta (Free 0)]); (Free 11, Call (Part 1) [Meta (Free
  0)])] Done) (Use (From_Truth (Roots Lab)) [(The_X, Meta (Free 0))] (Use (From_Known 2) [(Free 14,
  Term Tag_Variable [Term (Tag_Kind Lab) []; Call (Part 1) [Meta (Free 0)]])] Done))) (Split
  (Tested true (Fits (Meta (Free 15)) (Shaped (Tag_Head (Constructor 1)) [Whatever]))) (Split
  (Tested true (Fits (Call (Part 0) [Meta (Free 15)]) (Exactly (Meta (Free 0))))) Done (Split
  (Tested true (Fits (Call (Part 0) [Meta (Free 15)]) (Shaped Tag_Label [Whatever; Whatever])))
  (Split (Tested true (Fits (Meta (Free 0)) (Shaped Tag_Label [Whatever; Whatever]))) (Split
  (Tested true (Fits (Call (Part 0) [Call (Part 0) [Meta (Free 15)]]) (Exactly (Call (Part 0) [Meta
  (Free 0)])))) Done (Use (From_Known 3) [(Free 10, Call (Part 0) [Meta (Free 0)]); (Free 11, Call
  (Part 1) [Meta (Free 0)]); (Free 12, Call (Part 0) [Call (Part 0) [Meta (Free 15)]]); (Free 13,
  Call (Part 1) [Call (Part 0) [Meta (Free 15)]])] Done)) Done) Done)) (Split (Tested true (Fits
  (Meta (Free 15)) (Shaped (Tag_Head (Constructor 2)) [Whatever; Whatever]))) (Split (Tested true
  (Fits (Call (State_In 0) [Call (Part 0) [Meta (Free 15)]; Meta (Free 0)]) (Exactly (Term
  (Tag_State 0) [])))) (Split (Tested true (Fits (Call (State_In 0) [Call (Part 1) [Meta (Free
  15)]; Meta (Free 0)]) (Exactly (Term (Tag_State 0) [])))) (Use (From_Induction 0) [(Free 15, Call
  (Part 0) [Meta (Free 15)])] (Use (From_Induction 0) [(Free 15, Call (Part 1) [Meta (Free 15)])]
  (Split (Tested true (Fits (Meta (Free 0)) (Shaped Tag_Label [Whatever; Whatever]))) (Use
  (From_Known 4) [(Free 10, Call (Part 0) [Meta (Free 0)]); (Free 11, Call (Part 1) [Meta (Free
  0)]); (Free 6, Call (Part 0) [Meta (Free 15)]); (Free 7, Call (Part 1) [Meta (Free 15)])] Done)
  (Use (From_Truth (Roots Lab)) [(The_X, Meta (Free 0))] (Use (From_Known 5) [(Free 14, Term
  Tag_Variable [Term (Tag_Kind Lab) []; Call (Part 1) [Meta (Free 0)]]); (Free 6, Call (Part 0)
  [Meta (Free 15)]); (Free 7, Call (Part 1) [Meta (Free 15)])] Done))))) (Split (Tested true (Fits
  (Call (State_In 0) [Call (Part 1) [Meta (Free 15)]; Meta (Free 0)]) (Exactly (Term (Tag_State 1)
  [])))) Done (Use (From_Truth (States 0)) [(The_X, Call (Part 1) [Meta (Free 15)])] Done))) (Split
  (Tested true (Fits (Call (State_In 0) [Call (Part 0) [Meta (Free 15)]; Meta (Free 0)]) (Exactly
  (Term (Tag_State 1) [])))) (Split (Tested true (Fits (Call (State_In 0) [Call (Part 1) [Meta
  (Free 15)]; Meta (Free 0)]) (Exactly (Term (Tag_State 0) [])))) Done (Split (Tested true (Fits
  (Call (State_In 0) [Call (Part 1) [Meta (Free 15)]; Meta (Free 0)]) (Exactly (Term (Tag_State 1)
  [])))) Done (Use (From_Truth (States 0)) [(The_X, Call (Part 1) [Meta (Free 15)])] Done))) (Use
  (From_Truth (States 0)) [(The_X, Call (Part 0) [Meta (Free 15)])] (Split (Tested true (Fits (Call
  (State_In 0) [Call (Part 1) [Meta (Free 15)]; Meta (Free 0)]) (Exactly (Term (Tag_State 0) []))))
  Done (Split (Tested true (Fits (Call (State_In 0) [Call (Part 1) [Meta (Free 15)]; Meta (Free
  0)]) (Exactly (Term (Tag_State 1) [])))) Done (Use (From_Truth (States 0)) [(The_X, Call (Part 1)
  [Meta (Free 15)])] Done)))))) (Use (From_Truth (Roots Eff)) [(The_X, Meta (Free 15))] Done)));
  Split (Tested true (Fits (Meta (Free 15)) (Exactly (Term (Tag_Head (Constructor 0)) [])))) Done
  (Split (Tested true (Fits (Meta (Free 15)) (Shaped (Tag_Head (Constructor 1)) [Whatever])))
  (Split (Tested true (Fits (Call (Part 0) [Meta (Free 15)]) (Exactly (Meta (Free 0))))) Done
  (Split (Tested true (Fits (Call (Part 0) [Meta (Free 15)]) (Shaped Tag_Label [Whatever;
  Whatever]))) (Split (Tested true (Fits (Meta (Free 0)) (Shaped Tag_Label [Whatever; Whatever])))
  (Split (Tested true (Fits (Call (Part 0) [Call (Part 0) [Meta (Free 15)]]) (Exactly (Call (Part
  0) [Meta (Free 0)])))) Done Done) Done) Done)) (Split (Tested true (Fits (Meta (Free 15)) (Shaped
  (Tag_Head (Constructor 2)) [Whatever; Whatever]))) (Split (Tested true (Fits (Call (State_In 0)
  [Call (Part 0) [Meta (Free 15)]; Meta (Free 0)]) (Exactly (Term (Tag_State 0) [])))) (Split
  (Tested true (Fits (Call (State_In 0) [Call (Part 1) [Meta (Free 15)]; Meta (Free 0)]) (Exactly
  (Term (Tag_State 0) [])))) Done (Split (Tested true (Fits (Call (State_In 0) [Call (Part 1) [Meta
  (Free 15)]; Meta (Free 0)]) (Exactly (Term (Tag_State 1) [])))) (Split (Tested true (Is Eff (Call
  (Rest_In 0) [Call (Part 1) [Meta (Free 15)]; Meta (Free 0)]))) Done (Use (From_Induction 0)
  [(Free 15, Call (Part 0) [Meta (Free 15)])] (Use (From_Induction 1) [(Free 15, Call (Part 1)
  [Meta (Free 15)])] Done))) (Use (From_Truth (States 0)) [(The_X, Call (Part 1) [Meta (Free 15)])]
  Done))) (Split (Tested true (Fits (Call (State_In 0) [Call (Part 0) [Meta (Free 15)]; Meta (Free
  0)]) (Exactly (Term (Tag_State 1) [])))) (Split (Tested true (Fits (Call (State_In 0) [Call (Part
  1) [Meta (Free 15)]; Meta (Free 0)]) (Exactly (Term (Tag_State 0) [])))) (Split (Tested true (Is
  Eff (Call (Rest_In 0) [Call (Part 0) [Meta (Free 15)]; Meta (Free 0)]))) Done (Use
  (From_Induction 1) [(Free 15, Call (Part 0) [Meta (Free 15)])] Done)) (Split (Tested true (Fits
  (Call (State_In 0) [Call (Part 1) [Meta (Free 15)]; Meta (Free 0)]) (Exactly (Term (Tag_State 1)
  [])))) (Split (Tested true (Is Eff (Call (Rest_In 0) [Call (Part 0) [Meta (Free 15)]; Meta (Free
  0)]))) Done (Use (From_Induction 1) [(Free 15, Call (Part 0) [Meta (Free 15)])] Done)) (Use
  (From_Truth (States 0)) [(The_X, Call (Part 1) [Meta (Free 15)])] (Split (Tested true (Is Eff
  (Call (Rest_In 0) [Call (Part 0) [Meta (Free 15)]; Meta (Free 0)]))) Done (Use (From_Induction 1)
  [(Free 15, Call (Part 0) [Meta (Free 15)])] Done))))) (Use (From_Truth (States 0)) [(The_X, Call
  (Part 0) [Meta (Free 15)])] (Split (Tested true (Fits (Call (State_In 0) [Call (Part 1) [Meta
  (Free 15)]; Meta (Free 0)]) (Exactly (Term (Tag_State 0) [])))) Done (Split (Tested true (Fits
  (Call (State_In 0) [Call (Part 1) [Meta (Free 15)]; Meta (Free 0)]) (Exactly (Term (Tag_State 1)
  [])))) Done (Use (From_Truth (States 0)) [(The_X, Call (Part 1) [Meta (Free 15)])] Done))))))
  (Use (From_Truth (Roots Eff)) [(The_X, Meta (Free 15))] Done))); Split (Tested true (Fits (Meta
  (Free 15)) (Exactly (Term (Tag_Head (Constructor 0)) [])))) Done (Split (Tested true (Fits (Meta
  (Free 15)) (Shaped (Tag_Head (Constructor 1)) [Whatever]))) (Split (Tested true (Fits (Call (Part
  0) [Meta (Free 15)]) (Exactly (Meta (Free 0))))) (Split (Tested true (Fits (Meta (Free 0))
  (Shaped Tag_Label [Whatever; Whatever]))) (Use (From_Known 6) [(Free 10, Call (Part 0) [Meta
  (Free 0)]); (Free 11, Call (Part 1) [Meta (Free 0)])] Done) (Use (From_Truth (Roots Lab))
  [(The_X, Meta (Free 0))] (Use (From_Known 7) [(Free 14, Term Tag_Variable [Term (Tag_Kind Lab)
  []; Call (Part 1) [Meta (Free 0)]])] Done))) (Split (Tested true (Fits (Call (Part 0) [Meta (Free
  15)]) (Shaped Tag_Label [Whatever; Whatever]))) (Split (Tested true (Fits (Meta (Free 0)) (Shaped
  Tag_Label [Whatever; Whatever]))) (Split (Tested true (Fits (Call (Part 0) [Call (Part 0) [Meta
  (Free 15)]]) (Exactly (Call (Part 0) [Meta (Free 0)])))) Done Done) Done) Done)) (Split (Tested
  true (Fits (Meta (Free 15)) (Shaped (Tag_Head (Constructor 2)) [Whatever; Whatever]))) (Split
  (Tested true (Fits (Call (State_In 0) [Call (Part 0) [Meta (Free 15)]; Meta (Free 0)]) (Exactly
  (Term (Tag_State 0) [])))) (Split (Tested true (Fits (Call (State_In 0) [Call (Part 1) [Meta
  (Free 15)]; Meta (Free 0)]) (Exactly (Term (Tag_State 0) [])))) Done (Split (Tested true (Fits
  (Call (State_In 0) [Call (Part 1) [Meta (Free 15)]; Meta (Free 0)]) (Exactly (Term (Tag_State 1)
  [])))) (Split (Tested true (Is Eff (Call (Rest_In 0) [Call (Part 1) [Meta (Free 15)]; Meta (Free
  0)]))) (Use (From_Induction 0) [(Free 15, Call (Part 0) [Meta (Free 15)])] (Use (From_Induction
  2) [(Free 15, Call (Part 1) [Meta (Free 15)])] (Split (Tested true (Fits (Meta (Free 0)) (Shaped
  Tag_Label [Whatever; Whatever]))) (Use (From_Known 8) [(Free 10, Call (Part 0) [Meta (Free 0)]);
  (Free 11, Call (Part 1) [Meta (Free 0)]); (Free 6, Call (Part 0) [Meta (Free 15)]); (Free 7, Call
  (Rest_In 0) [Call (Part 1) [Meta (Free 15)]; Term Tag_Label [Call (Part 0) [Meta (Free 0)]; Call
  (Part 1) [Meta (Free 0)]]]); (Free 8, Call (Part 1) [Meta (Free 15)])] Done) (Use (From_Truth
  (Roots Lab)) [(The_X, Meta (Free 0))] (Use (From_Known 9) [(Free 14, Term Tag_Variable [Term
  (Tag_Kind Lab) []; Call (Part 1) [Meta (Free 0)]]); (Free 6, Call (Part 0) [Meta (Free 15)]);
  (Free 7, Call (Rest_In 0) [Call (Part 1) [Meta (Free 15)]; Term Tag_Variable [Term (Tag_Kind Lab)
  []; Call (Part 1) [Meta (Free 0)]]]); (Free 8, Call (Part 1) [Meta (Free 15)])] Done))))) (Use
  (From_Induction 0) [(Free 15, Call (Part 0) [Meta (Free 15)])] (Use (From_Induction 1) [(Free 15,
  Call (Part 1) [Meta (Free 15)])] Done))) (Use (From_Truth (States 0)) [(The_X, Call (Part 1)
  [Meta (Free 15)])] Done))) (Split (Tested true (Fits (Call (State_In 0) [Call (Part 0) [Meta
  (Free 15)]; Meta (Free 0)]) (Exactly (Term (Tag_State 1) [])))) (Split (Tested true (Fits (Call
  (State_In 0) [Call (Part 1) [Meta (Free 15)]; Meta (Free 0)]) (Exactly (Term (Tag_State 0) []))))
  (Split (Tested true (Is Eff (Call (Rest_In 0) [Call (Part 0) [Meta (Free 15)]; Meta (Free 0)])))
  (Use (From_Induction 2) [(Free 15, Call (Part 0) [Meta (Free 15)])] (Use (From_Induction 0)
  [(Free 15, Call (Part 1) [Meta (Free 15)])] (Split (Tested true (Fits (Meta (Free 0)) (Shaped
  Tag_Label [Whatever; Whatever]))) (Use (From_Known 10) [(Free 10, Call (Part 0) [Meta (Free 0)]);
  (Free 11, Call (Part 1) [Meta (Free 0)]); (Free 6, Call (Rest_In 0) [Call (Part 0) [Meta (Free
  15)]; Term Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part 1) [Meta (Free 0)]]]); (Free 7,
  Call (Part 1) [Meta (Free 15)]); (Free 8, Call (Part 0) [Meta (Free 15)])] Done) (Use (From_Truth
  (Roots Lab)) [(The_X, Meta (Free 0))] (Use (From_Known 11) [(Free 14, Term Tag_Variable [Term
  (Tag_Kind Lab) []; Call (Part 1) [Meta (Free 0)]]); (Free 6, Call (Rest_In 0) [Call (Part 0)
  [Meta (Free 15)]; Term Tag_Variable [Term (Tag_Kind Lab) []; Call (Part 1) [Meta (Free 0)]]]);
  (Free 7, Call (Part 1) [Meta (Free 15)]); (Free 8, Call (Part 0) [Meta (Free 15)])] Done)))))
  (Use (From_Induction 1) [(Free 15, Call (Part 0) [Meta (Free 15)])] Done)) (Split (Tested true
  (Fits (Call (State_In 0) [Call (Part 1) [Meta (Free 15)]; Meta (Free 0)]) (Exactly (Term
  (Tag_State 1) [])))) (Split (Tested true (Is Eff (Call (Rest_In 0) [Call (Part 0) [Meta (Free
  15)]; Meta (Free 0)]))) (Use (From_Induction 2) [(Free 15, Call (Part 0) [Meta (Free 15)])] (Use
  (From_Induction 1) [(Free 15, Call (Part 1) [Meta (Free 15)])] (Use (From_Induction 2) [(Free 15,
  Call (Part 1) [Meta (Free 15)])] (Split (Tested true (Fits (Meta (Free 0)) (Shaped Tag_Label
  [Whatever; Whatever]))) (Use (From_Known 12) [(Free 10, Call (Part 0) [Meta (Free 0)]); (Free 11,
  Call (Part 1) [Meta (Free 0)]); (Free 6, Call (Rest_In 0) [Call (Part 0) [Meta (Free 15)]; Term
  Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part 1) [Meta (Free 0)]]]); (Free 7, Call (Part
  1) [Meta (Free 15)]); (Free 8, Call (Part 0) [Meta (Free 15)]); (Free 9, Call (Rest_In 0) [Call
  (Part 1) [Meta (Free 15)]; Term Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part 1) [Meta
  (Free 0)]]])] Done) (Use (From_Truth (Roots Lab)) [(The_X, Meta (Free 0))] (Use (From_Known 13)
  [(Free 14, Term Tag_Variable [Term (Tag_Kind Lab) []; Call (Part 1) [Meta (Free 0)]]); (Free 6,
  Call (Rest_In 0) [Call (Part 0) [Meta (Free 15)]; Term Tag_Variable [Term (Tag_Kind Lab) []; Call
  (Part 1) [Meta (Free 0)]]]); (Free 7, Call (Part 1) [Meta (Free 15)]); (Free 8, Call (Part 0)
  [Meta (Free 15)]); (Free 9, Call (Rest_In 0) [Call (Part 1) [Meta (Free 15)]; Term Tag_Variable
  [Term (Tag_Kind Lab) []; Call (Part 1) [Meta (Free 0)]]])] Done)))))) (Use (From_Induction 1)
  [(Free 15, Call (Part 0) [Meta (Free 15)])] Done)) (Use (From_Truth (States 0)) [(The_X, Call
  (Part 1) [Meta (Free 15)])] (Split (Tested true (Is Eff (Call (Rest_In 0) [Call (Part 0) [Meta
  (Free 15)]; Meta (Free 0)]))) (Use (From_Induction 2) [(Free 15, Call (Part 0) [Meta (Free 15)])]
  (Split (Tested true (Fits (Meta (Free 0)) (Shaped Tag_Label [Whatever; Whatever]))) (Use
  (From_Known 10) [(Free 10, Call (Part 0) [Meta (Free 0)]); (Free 11, Call (Part 1) [Meta (Free
  0)]); (Free 6, Call (Rest_In 0) [Call (Part 0) [Meta (Free 15)]; Term Tag_Label [Call (Part 0)
  [Meta (Free 0)]; Call (Part 1) [Meta (Free 0)]]]); (Free 7, Call (Part 1) [Meta (Free 15)]);
  (Free 8, Call (Part 0) [Meta (Free 15)])] Done) (Use (From_Truth (Roots Lab)) [(The_X, Meta (Free
  0))] (Use (From_Known 11) [(Free 14, Term Tag_Variable [Term (Tag_Kind Lab) []; Call (Part 1)
  [Meta (Free 0)]]); (Free 6, Call (Rest_In 0) [Call (Part 0) [Meta (Free 15)]; Term Tag_Variable
  [Term (Tag_Kind Lab) []; Call (Part 1) [Meta (Free 0)]]]); (Free 7, Call (Part 1) [Meta (Free
  15)]); (Free 8, Call (Part 0) [Meta (Free 15)])] Done)))) (Use (From_Induction 1) [(Free 15, Call
  (Part 0) [Meta (Free 15)])] Done))))) (Use (From_Truth (States 0)) [(The_X, Call (Part 0) [Meta
  (Free 15)])] (Split (Tested true (Fits (Call (State_In 0) [Call (Part 1) [Meta (Free 15)]; Meta
  (Free 0)]) (Exactly (Term (Tag_State 0) [])))) Done (Split (Tested true (Fits (Call (State_In 0)
  [Call (Part 1) [Meta (Free 15)]; Meta (Free 0)]) (Exactly (Term (Tag_State 1) [])))) Done (Use
  (From_Truth (States 0)) [(The_X, Call (Part 1) [Meta (Free 15)])] Done)))))) (Use (From_Truth
  (Roots Eff)) [(The_X, Meta (Free 15))] Done)))]] : list argument).
(* another label leaves L found *)
Definition lemma_41 := (Clauses [[Tested true (Is Lab (Meta (Free 0))); Tested true (Is Lab (Meta
  (Free 1))); Tested true (Is Eff (Meta (Free 2))); Tested true (Is Eff (Meta (Free 3))); Tested
  false (Fits (Meta (Free 0)) (Exactly (Meta (Free 1)))); Tested true (Is Eff (Call Concat [Term
  (Tag_Head (Constructor 1)) [Meta (Free 0)]; Meta (Free 2)])); Tested true (Is Eff (Call Concat
  [Term (Tag_Head (Constructor 1)) [Meta (Free 1)]; Meta (Free 3)])); Alike true (Call Concat [Term
  (Tag_Head (Constructor 1)) [Meta (Free 0)]; Meta (Free 2)]) (Call Concat [Term (Tag_Head
  (Constructor 1)) [Meta (Free 1)]; Meta (Free 3)]); Tested false (Fits (Call (State_In 0) [Meta
  (Free 3); Meta (Free 0)]) (Exactly (Term (Tag_State 1) [])))]], [Build_argument [] [Use
  (From_Known 0) [(The_X, Call Concat [Term (Tag_Head (Constructor 1)) [Meta (Free 0)]; Meta (Free
  2)]); (The_Y, Call Concat [Term (Tag_Head (Constructor 1)) [Meta (Free 1)]; Meta (Free 3)])]
  (Split (Tested true (Fits (Meta (Free 1)) (Shaped Tag_Label [Whatever; Whatever]))) (Split
  (Tested true (Fits (Meta (Free 0)) (Shaped Tag_Label [Whatever; Whatever]))) (Split (Tested true
  (Fits (Call (Part 0) [Meta (Free 1)]) (Exactly (Call (Part 0) [Meta (Free 0)])))) (Split (Tested
  true (Fits (Call (State_In 0) [Meta (Free 2); Term Tag_Label [Call (Part 0) [Meta (Free 0)]; Call
  (Part 1) [Meta (Free 0)]]]) (Exactly (Term (Tag_State 0) [])))) (Split (Tested true (Fits (Call
  (State_In 0) [Meta (Free 3); Term Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part 1) [Meta
  (Free 0)]]]) (Exactly (Term (Tag_State 0) [])))) Done (Use (From_Truth (States 0)) [(Free 0, Term
  Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part 1) [Meta (Free 0)]]); (The_X, Meta (Free
  3))] Done)) (Split (Tested true (Fits (Call (State_In 0) [Meta (Free 2); Term Tag_Label [Call
  (Part 0) [Meta (Free 0)]; Call (Part 1) [Meta (Free 0)]]]) (Exactly (Term (Tag_State 1) []))))
  (Split (Tested true (Fits (Call (State_In 0) [Meta (Free 3); Term Tag_Label [Call (Part 0) [Meta
  (Free 0)]; Call (Part 1) [Meta (Free 0)]]]) (Exactly (Term (Tag_State 0) [])))) Done (Use
  (From_Truth (States 0)) [(Free 0, Term Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part 1)
  [Meta (Free 0)]]); (The_X, Meta (Free 3))] Done)) (Use (From_Truth (States 0)) [(Free 0, Term
  Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part 1) [Meta (Free 0)]]); (The_X, Meta (Free
  2))] (Split (Tested true (Fits (Call (State_In 0) [Meta (Free 3); Term Tag_Label [Call (Part 0)
  [Meta (Free 0)]; Call (Part 1) [Meta (Free 0)]]]) (Exactly (Term (Tag_State 0) [])))) Done (Use
  (From_Truth (States 0)) [(Free 0, Term Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part 1)
  [Meta (Free 0)]]); (The_X, Meta (Free 3))] Done))))) (Split (Tested true (Fits (Call (State_In 0)
  [Meta (Free 2); Term Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part 1) [Meta (Free 0)]]])
  (Exactly (Term (Tag_State 0) [])))) (Split (Tested true (Fits (Call (State_In 0) [Meta (Free 3);
  Term Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part 1) [Meta (Free 0)]]]) (Exactly (Term
  (Tag_State 0) [])))) Done (Use (From_Truth (States 0)) [(Free 0, Term Tag_Label [Call (Part 0)
  [Meta (Free 0)]; Call (Part 1) [Meta (Free 0)]]); (The_X, Meta (Free 3))] Done)) (Split (Tested
  true (Fits (Call (State_In 0) [Meta (Free 2); Term Tag_Label [Call (Part 0) [Meta (Free 0)]; Call
  (Part 1) [Meta (Free 0)]]]) (Exactly (Term (Tag_State 1) [])))) (Split (Tested true (Fits (Call
  (State_In 0) [Meta (Free 3); Term Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part 1) [Meta
  (Free 0)]]]) (Exactly (Term (Tag_State 0) [])))) Done (Use (From_Truth (States 0)) [(Free 0, Term
  Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part 1) [Meta (Free 0)]]); (The_X, Meta (Free
  3))] Done)) (Use (From_Truth (States 0)) [(Free 0, Term Tag_Label [Call (Part 0) [Meta (Free 0)];
  Call (Part 1) [Meta (Free 0)]]); (The_X, Meta (Free 2))] (Split (Tested true (Fits (Call
  (State_In 0) [Meta (Free 3); Term Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part 1) [Meta
  (Free 0)]]]) (Exactly (Term (Tag_State 0) [])))) Done (Use (From_Truth (States 0)) [(Free 0, Term
  Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part 1) [Meta (Free 0)]]); (The_X, Meta (Free
  3))] Done)))))) (Split (Tested true (Fits (Call (State_In 0) [Meta (Free 2); Meta (Free 0)])
  (Exactly (Term (Tag_State 0) [])))) (Split (Tested true (Fits (Call (State_In 0) [Meta (Free 3);
  Meta (Free 0)]) (Exactly (Term (Tag_State 0) [])))) Done (Use (From_Truth (States 0)) [(The_X,
  Meta (Free 3))] Done)) (Split (Tested true (Fits (Call (State_In 0) [Meta (Free 2); Meta (Free
  0)]) (Exactly (Term (Tag_State 1) [])))) (Split (Tested true (Fits (Call (State_In 0) [Meta (Free
  3); Meta (Free 0)]) (Exactly (Term (Tag_State 0) [])))) Done (Use (From_Truth (States 0))
  [(The_X, Meta (Free 3))] Done)) (Use (From_Truth (States 0)) [(The_X, Meta (Free 2))] (Split
  (Tested true (Fits (Call (State_In 0) [Meta (Free 3); Meta (Free 0)]) (Exactly (Term (Tag_State
  0) [])))) Done (Use (From_Truth (States 0)) [(The_X, Meta (Free 3))] Done)))))) (Split (Tested
  true (Fits (Call (State_In 0) [Meta (Free 2); Meta (Free 0)]) (Exactly (Term (Tag_State 0) []))))
  (Split (Tested true (Fits (Call (State_In 0) [Meta (Free 3); Meta (Free 0)]) (Exactly (Term
  (Tag_State 0) [])))) Done (Use (From_Truth (States 0)) [(The_X, Meta (Free 3))] Done)) (Split
  (Tested true (Fits (Call (State_In 0) [Meta (Free 2); Meta (Free 0)]) (Exactly (Term (Tag_State
  1) [])))) (Split (Tested true (Fits (Call (State_In 0) [Meta (Free 3); Meta (Free 0)]) (Exactly
  (Term (Tag_State 0) [])))) Done (Use (From_Truth (States 0)) [(The_X, Meta (Free 3))] Done)) (Use
  (From_Truth (States 0)) [(The_X, Meta (Free 2))] (Split (Tested true (Fits (Call (State_In 0)
  [Meta (Free 3); Meta (Free 0)]) (Exactly (Term (Tag_State 0) [])))) Done (Use (From_Truth (States
  0)) [(The_X, Meta (Free 3))] Done))))))]] : list argument).
(* preservation *)
Definition lemma_42 := (Provides [Tested true (Is Lab (Meta (Free 0))); Tested true (Is Lab (Meta
  (Free 1))); Tested true (Is Eff (Meta (Free 2))); Tested true (Is Eff (Meta (Free 3))); Tested
  false (Fits (Meta (Free 0)) (Exactly (Meta (Free 1)))); Tested true (Is Eff (Call Concat [Term
  (Tag_Head (Constructor 1)) [Meta (Free 0)]; Meta (Free 2)])); Tested true (Is Eff (Call Concat
  [Term (Tag_Head (Constructor 1)) [Meta (Free 1)]; Meta (Free 3)])); Alike true (Call Concat [Term
  (Tag_Head (Constructor 1)) [Meta (Free 0)]; Meta (Free 2)]) (Call Concat [Term (Tag_Head
  (Constructor 1)) [Meta (Free 1)]; Meta (Free 3)])] [Alike true (Call Concat [Term (Tag_Head
  (Constructor 1)) [Meta (Free 0)]; Meta (Free 5)]) (Meta (Free 3))], [Build_argument [] [Use
  (From_Known 17) [] (Split (Alike false (Call Concat [Term (Tag_Head (Constructor 1)) [Meta (Free
  0)]; Call (Rest_In 0) [Meta (Free 3); Meta (Free 0)]]) (Meta (Free 3))) (Split (Tested true (Is
  Eff (Call (Rest_In 0) [Meta (Free 3); Meta (Free 0)]))) (Use (From_Known 16) [(Free 15, Meta
  (Free 3))] Done) (Use (From_Known 15) [(Free 15, Meta (Free 3))] Done)) (Use (From_Given 0)
  [(Free 5, Call (Rest_In 0) [Meta (Free 3); Meta (Free 0)])] Done))]] : list argument).
Definition proof_on_preservation := Build_logic_proof [model_25] [calculation_27; calculation_28;
  calculation_29; calculation_30; calculation_31; calculation_32; calculation_33; calculation_34;
  calculation_35; calculation_36; calculation_37; calculation_38; calculation_39] [lemma_40;
  lemma_41; lemma_42].

Lemma preservation_holds : Preservation file_presented.
Proof.
  apply (preservation_by_proof _ proof_on_preservation). by_computation.
Qed.

Definition calculation_43 := Build_calculation (Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 2)) [Meta (Free 6); Meta (Free 7)]; Meta (Free 8)]) [(Of_Hypothesis (Meta (Free 8))
  (Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Meta (Free 16)]; Meta (Free
  9)]), Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 2)) [Meta (Free 6); Meta (Free
  7)]; Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Meta (Free 16)]; Meta
  (Free 9)]]); (Of_Rule 2 [(Value_Var 0, Meta (Free 6)); (Value_Var 1, Meta (Free 7)); (Value_Var
  2, Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Meta (Free 16)]; Meta (Free
  9)])], Term (Tag_Head (Constructor 2)) [Meta (Free 6); Term (Tag_Head (Constructor 2)) [Meta
  (Free 7); Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Meta (Free 16)]; Meta
  (Free 9)]]]); (Of_Hypothesis (Meta (Free 8)) (Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 1)) [Meta (Free 16)]; Meta (Free 9)]), Term (Tag_Head (Constructor 2)) [Meta (Free
  6); Term (Tag_Head (Constructor 2)) [Meta (Free 7); Meta (Free 8)]])].
Definition calculation_44 := Build_calculation (Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 2)) [Meta (Free 6); Meta (Free 7)]; Meta (Free 8)]) [(Of_Hypothesis (Meta (Free 7))
  (Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Meta (Free 16)]; Meta (Free
  9)]), Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 2)) [Meta (Free 6); Term
  (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Meta (Free 16)]; Meta (Free 9)]];
  Meta (Free 8)]); (Of_Rule 2 [(Value_Var 0, Meta (Free 6)); (Value_Var 1, Term (Tag_Head
  (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Meta (Free 16)]; Meta (Free 9)]); (Value_Var
  2, Meta (Free 8))], Term (Tag_Head (Constructor 2)) [Meta (Free 6); Term (Tag_Head (Constructor
  2)) [Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Meta (Free 16)]; Meta
  (Free 9)]; Meta (Free 8)]]); (Of_Hypothesis (Meta (Free 7)) (Term (Tag_Head (Constructor 2))
  [Term (Tag_Head (Constructor 1)) [Meta (Free 16)]; Meta (Free 9)]), Term (Tag_Head (Constructor
  2)) [Meta (Free 6); Term (Tag_Head (Constructor 2)) [Meta (Free 7); Meta (Free 8)]])].
Definition calculation_45 := Build_calculation (Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 2)) [Meta (Free 6); Meta (Free 7)]; Meta (Free 8)]) [(Of_Hypothesis (Meta (Free 7))
  (Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Meta (Free 16)]; Meta (Free
  9)]), Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 2)) [Meta (Free 6); Term
  (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Meta (Free 16)]; Meta (Free 9)]];
  Meta (Free 8)]); (Of_Hypothesis (Meta (Free 8)) (Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 1)) [Meta (Free 16)]; Meta (Free 17)]), Term (Tag_Head (Constructor 2)) [Term
  (Tag_Head (Constructor 2)) [Meta (Free 6); Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 1)) [Meta (Free 16)]; Meta (Free 9)]]; Term (Tag_Head (Constructor 2)) [Term
  (Tag_Head (Constructor 1)) [Meta (Free 16)]; Meta (Free 17)]]); (Of_Rule 2 [(Value_Var 0, Meta
  (Free 6)); (Value_Var 1, Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Meta
  (Free 16)]; Meta (Free 9)]); (Value_Var 2, Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 1)) [Meta (Free 16)]; Meta (Free 17)])], Term (Tag_Head (Constructor 2)) [Meta (Free
  6); Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor
  1)) [Meta (Free 16)]; Meta (Free 9)]; Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 1)) [Meta (Free 16)]; Meta (Free 17)]]]); (Of_Hypothesis (Meta (Free 8)) (Term
  (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Meta (Free 16)]; Meta (Free 17)]),
  Term (Tag_Head (Constructor 2)) [Meta (Free 6); Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Meta (Free 16)]; Meta (Free 9)]; Meta (Free
  8)]]); (Of_Hypothesis (Meta (Free 7)) (Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 1)) [Meta (Free 16)]; Meta (Free 9)]), Term (Tag_Head (Constructor 2)) [Meta (Free
  6); Term (Tag_Head (Constructor 2)) [Meta (Free 7); Meta (Free 8)]])].
Definition calculation_46 := Build_calculation (Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 0)) []; Term (Tag_Head (Constructor 1)) [Term Tag_Label [Meta (Free 10); Meta (Free
  11)]]]) [(Of_Rule 1 [(Value_Var 0, Term (Tag_Head (Constructor 1)) [Term Tag_Label [Meta (Free
  10); Meta (Free 11)]])], Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 0)) [];
  Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Term Tag_Label [Meta (Free 10);
  Meta (Free 11)]]; Term (Tag_Head (Constructor 0)) []]]); (Of_Rule 0 [(Value_Var 0, Term (Tag_Head
  (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Term Tag_Label [Meta (Free 10); Meta (Free
  11)]]; Term (Tag_Head (Constructor 0)) []])], Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 1)) [Term Tag_Label [Meta (Free 10); Meta (Free 11)]]; Term (Tag_Head (Constructor
  0)) []])].
Definition calculation_47 := Build_calculation (Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 0)) []; Meta (Free 6)]) [(Of_Hypothesis (Meta (Free 6)) (Term (Tag_Head (Constructor
  2)) [Term (Tag_Head (Constructor 1)) [Meta (Free 16)]; Meta (Free 7)]), Term (Tag_Head
  (Constructor 2)) [Term (Tag_Head (Constructor 0)) []; Term (Tag_Head (Constructor 2)) [Term
  (Tag_Head (Constructor 1)) [Meta (Free 16)]; Meta (Free 7)]]); (Of_Rule 0 [(Value_Var 0, Term
  (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Meta (Free 16)]; Meta (Free 7)])],
  Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Meta (Free 16)]; Meta (Free
  7)]); (Of_Hypothesis (Meta (Free 6)) (Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 1)) [Meta (Free 16)]; Meta (Free 7)]), Meta (Free 6))].
Definition calculation_48 := Build_calculation (Meta (Free 6)) [(Of_Hypothesis (Meta (Free 6))
  (Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 0)) []; Meta (Free 7)]), Term
  (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 0)) []; Meta (Free 7)]); (Of_Hypothesis
  (Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 0)) []; Meta (Free 7)]) (Meta (Free
  7)), Meta (Free 7))].
Definition calculation_49 := Build_calculation (Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 1)) [Term Tag_Label [Meta (Free 10); Meta (Free 11)]]; Meta (Free 6)])
  [(Of_Hypothesis (Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Term Tag_Label
  [Meta (Free 10); Meta (Free 11)]]; Meta (Free 6)]) (Term (Tag_Head (Constructor 2)) [Term
  (Tag_Head (Constructor 0)) []; Meta (Free 7)]), Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 0)) []; Meta (Free 7)]); (Of_Hypothesis (Term (Tag_Head (Constructor 2)) [Term
  (Tag_Head (Constructor 0)) []; Meta (Free 7)]) (Meta (Free 7)), Meta (Free 7))].
Definition calculation_50 := Build_calculation (Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 1)) [Term Tag_Label [Meta (Free 10); Meta (Free 11)]]; Term (Tag_Head (Constructor
  2)) [Term (Tag_Head (Constructor 0)) []; Meta (Free 6)]]) [(Of_Rule 0 [(Value_Var 0, Meta (Free
  6))], Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Term Tag_Label [Meta
  (Free 10); Meta (Free 11)]]; Meta (Free 6)])].
Definition calculation_51 := Build_calculation (Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 1)) [Meta (Free 14)]; Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor
  0)) []; Meta (Free 6)]]) [(Of_Rule 0 [(Value_Var 0, Meta (Free 6))], Term (Tag_Head (Constructor
  2)) [Term (Tag_Head (Constructor 1)) [Meta (Free 14)]; Meta (Free 6)])].
Definition calculation_52 := Build_calculation (Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 1)) [Term Tag_Label [Meta (Free 10); Meta (Free 11)]]; Term (Tag_Head (Constructor
  2)) [Meta (Free 6); Term (Tag_Head (Constructor 0)) []]]) [(Of_Rule 1 [(Value_Var 0, Meta (Free
  6))], Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Term Tag_Label [Meta
  (Free 10); Meta (Free 11)]]; Meta (Free 6)])].
Definition calculation_53 := Build_calculation (Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 1)) [Meta (Free 14)]; Term (Tag_Head (Constructor 2)) [Meta (Free 6); Term (Tag_Head
  (Constructor 0)) []]]) [(Of_Rule 1 [(Value_Var 0, Meta (Free 6))], Term (Tag_Head (Constructor
  2)) [Term (Tag_Head (Constructor 1)) [Meta (Free 14)]; Meta (Free 6)])].
Definition calculation_54 := Build_calculation (Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 1)) [Term Tag_Label [Meta (Free 10); Meta (Free 11)]]; Term (Tag_Head (Constructor
  2)) [Term (Tag_Head (Constructor 2)) [Meta (Free 6); Meta (Free 7)]; Meta (Free 8)]]) [(Of_Rule 2
  [(Value_Var 0, Meta (Free 6)); (Value_Var 1, Meta (Free 7)); (Value_Var 2, Meta (Free 8))], Term
  (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Term Tag_Label [Meta (Free 10); Meta
  (Free 11)]]; Term (Tag_Head (Constructor 2)) [Meta (Free 6); Term (Tag_Head (Constructor 2))
  [Meta (Free 7); Meta (Free 8)]]])].
Definition calculation_55 := Build_calculation (Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 1)) [Meta (Free 14)]; Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor
  2)) [Meta (Free 6); Meta (Free 7)]; Meta (Free 8)]]) [(Of_Rule 2 [(Value_Var 0, Meta (Free 6));
  (Value_Var 1, Meta (Free 7)); (Value_Var 2, Meta (Free 8))], Term (Tag_Head (Constructor 2))
  [Term (Tag_Head (Constructor 1)) [Meta (Free 14)]; Term (Tag_Head (Constructor 2)) [Meta (Free
  6); Term (Tag_Head (Constructor 2)) [Meta (Free 7); Meta (Free 8)]]])].
Definition calculation_56 := Build_calculation (Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 1)) [Term Tag_Label [Meta (Free 10); Meta (Free 11)]]; Term (Tag_Head (Constructor
  2)) [Term (Tag_Head (Constructor 1)) [Term Tag_Label [Meta (Free 12); Meta (Free 13)]]; Term
  (Tag_Head (Constructor 1)) [Term Tag_Label [Meta (Free 18); Meta (Free 19)]]]]) [(Of_Rule 3
  [(Name_Var 0, Meta (Free 12)); (List_Var 0, Meta (Free 13)); (Name_Var 1, Meta (Free 18));
  (List_Var 1, Meta (Free 19))], Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 1))
  [Term Tag_Label [Meta (Free 10); Meta (Free 11)]]; Term (Tag_Head (Constructor 2)) [Term
  (Tag_Head (Constructor 1)) [Term Tag_Label [Meta (Free 18); Meta (Free 19)]]; Term (Tag_Head
  (Constructor 1)) [Term Tag_Label [Meta (Free 12); Meta (Free 13)]]]])].
Definition calculation_57 := Build_calculation (Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 1)) [Meta (Free 14)]; Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor
  1)) [Term Tag_Label [Meta (Free 10); Meta (Free 11)]]; Term (Tag_Head (Constructor 1)) [Term
  Tag_Label [Meta (Free 12); Meta (Free 13)]]]]) [(Of_Rule 3 [(Name_Var 0, Meta (Free 10));
  (List_Var 0, Meta (Free 11)); (Name_Var 1, Meta (Free 12)); (List_Var 1, Meta (Free 13))], Term
  (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Meta (Free 14)]; Term (Tag_Head
  (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Term Tag_Label [Meta (Free 12); Meta (Free
  13)]]; Term (Tag_Head (Constructor 1)) [Term Tag_Label [Meta (Free 10); Meta (Free 11)]]]])].
Definition calculation_58 := Build_calculation (Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 1)) [Term Tag_Label [Meta (Free 10); Meta (Free 11)]]; Term (Tag_Head (Constructor
  2)) [Meta (Free 6); Meta (Free 7)]]) [(Of_Hypothesis (Meta (Free 6)) (Meta (Free 8)), Term
  (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Term Tag_Label [Meta (Free 10); Meta
  (Free 11)]]; Term (Tag_Head (Constructor 2)) [Meta (Free 8); Meta (Free 7)]])].
Definition calculation_59 := Build_calculation (Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 1)) [Meta (Free 14)]; Term (Tag_Head (Constructor 2)) [Meta (Free 6); Meta (Free
  7)]]) [(Of_Hypothesis (Meta (Free 6)) (Meta (Free 8)), Term (Tag_Head (Constructor 2)) [Term
  (Tag_Head (Constructor 1)) [Meta (Free 14)]; Term (Tag_Head (Constructor 2)) [Meta (Free 8); Meta
  (Free 7)]])].
Definition calculation_60 := Build_calculation (Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 1)) [Term Tag_Label [Meta (Free 10); Meta (Free 11)]]; Term (Tag_Head (Constructor
  2)) [Meta (Free 6); Meta (Free 7)]]) [(Of_Hypothesis (Meta (Free 7)) (Meta (Free 8)), Term
  (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Term Tag_Label [Meta (Free 10); Meta
  (Free 11)]]; Term (Tag_Head (Constructor 2)) [Meta (Free 6); Meta (Free 8)]])].
Definition calculation_61 := Build_calculation (Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 1)) [Meta (Free 14)]; Term (Tag_Head (Constructor 2)) [Meta (Free 6); Meta (Free
  7)]]) [(Of_Hypothesis (Meta (Free 7)) (Meta (Free 8)), Term (Tag_Head (Constructor 2)) [Term
  (Tag_Head (Constructor 1)) [Meta (Free 14)]; Term (Tag_Head (Constructor 2)) [Meta (Free 6); Meta
  (Free 8)]])].
Definition calculation_62 := Build_calculation (Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 1)) [Term Tag_Label [Meta (Free 10); Meta (Free 11)]]; Meta (Free 6)])
  [(Of_Hypothesis (Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Term Tag_Label
  [Meta (Free 10); Meta (Free 11)]]; Meta (Free 6)]) (Term (Tag_Head (Constructor 2)) [Term
  (Tag_Head (Constructor 1)) [Term Tag_Label [Meta (Free 10); Meta (Free 11)]]; Meta (Free 8)]),
  Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Term Tag_Label [Meta (Free 10);
  Meta (Free 11)]]; Meta (Free 8)]); (Of_Hypothesis (Term (Tag_Head (Constructor 2)) [Term
  (Tag_Head (Constructor 1)) [Term Tag_Label [Meta (Free 10); Meta (Free 11)]]; Meta (Free 8)])
  (Meta (Free 7)), Meta (Free 7))].
Definition calculation_63 := Build_calculation (Term (Tag_Head (Constructor 2)) [Term (Tag_Head
  (Constructor 1)) [Meta (Free 14)]; Meta (Free 6)]) [(Of_Hypothesis (Term (Tag_Head (Constructor
  2)) [Term (Tag_Head (Constructor 1)) [Meta (Free 14)]; Meta (Free 6)]) (Term (Tag_Head
  (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Meta (Free 14)]; Meta (Free 8)]), Term
  (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Meta (Free 14)]; Meta (Free 8)]);
  (Of_Hypothesis (Term (Tag_Head (Constructor 2)) [Term (Tag_Head (Constructor 1)) [Meta (Free
  14)]; Meta (Free 8)]) (Meta (Free 7)), Meta (Free 7))].
(* the other states *)
Definition lemma_64 := (Clauses [[Tested true (Is Lab (Meta (Free 0))); Tested true (Is Eff (Meta
  (Free 15))); Tested false (Fits (Call (State_In 0) [Meta (Free 15); Meta (Free 0)]) (Exactly
  (Term (Tag_State 1) []))); Tested false (Fits (Call (Rest_In 0) [Meta (Free 15); Meta (Free 0)])
  (Exactly (Term Tag_Undefined [])))]], [Build_argument [] [Split (Tested true (Fits (Meta (Free
  15)) (Exactly (Term (Tag_Head (Constructor 0)) [])))) Done (Split (Tested true (Fits (Meta (Free
  15)) (Shaped (Tag_Head (Constructor 1)) [Whatever]))) (Split (Tested true (Fits (Call (Part 0)
  [Meta (Free 15)]) (Exactly (Meta (Free 0))))) Done (Split (Tested true (Fits (Call (Part 0) [Meta
  (Free 15)]) (Shaped Tag_Label [Whatever; Whatever]))) (Split (Tested true (Fits (Meta (Free 0))
  (Shaped Tag_Label [Whatever; Whatever]))) (Split (Tested true (Fits (Call (Part 0) [Call (Part 0)
  [Meta (Free 15)]]) (Exactly (Call (Part 0) [Meta (Free 0)])))) Done Done) Done) Done)) (Split
  (Tested true (Fits (Meta (Free 15)) (Shaped (Tag_Head (Constructor 2)) [Whatever; Whatever])))
  (Split (Tested true (Fits (Call (State_In 0) [Call (Part 0) [Meta (Free 15)]; Meta (Free 0)])
  (Exactly (Term (Tag_State 0) [])))) (Split (Tested true (Fits (Call (State_In 0) [Call (Part 1)
  [Meta (Free 15)]; Meta (Free 0)]) (Exactly (Term (Tag_State 0) [])))) Done (Split (Tested true
  (Fits (Call (State_In 0) [Call (Part 1) [Meta (Free 15)]; Meta (Free 0)]) (Exactly (Term
  (Tag_State 1) [])))) Done (Use (From_Truth (States 0)) [(The_X, Call (Part 1) [Meta (Free 15)])]
  Done))) (Split (Tested true (Fits (Call (State_In 0) [Call (Part 0) [Meta (Free 15)]; Meta (Free
  0)]) (Exactly (Term (Tag_State 1) [])))) (Split (Tested true (Fits (Call (State_In 0) [Call (Part
  1) [Meta (Free 15)]; Meta (Free 0)]) (Exactly (Term (Tag_State 0) [])))) Done (Split (Tested true
  (Fits (Call (State_In 0) [Call (Part 1) [Meta (Free 15)]; Meta (Free 0)]) (Exactly (Term
  (Tag_State 1) [])))) Done (Use (From_Truth (States 0)) [(The_X, Call (Part 1) [Meta (Free 15)])]
  Done))) (Use (From_Truth (States 0)) [(The_X, Call (Part 0) [Meta (Free 15)])] (Split (Tested
  true (Fits (Call (State_In 0) [Call (Part 1) [Meta (Free 15)]; Meta (Free 0)]) (Exactly (Term
  (Tag_State 0) [])))) Done (Split (Tested true (Fits (Call (State_In 0) [Call (Part 1) [Meta (Free
  15)]; Meta (Free 0)]) (Exactly (Term (Tag_State 1) [])))) Done (Use (From_Truth (States 0))
  [(The_X, Call (Part 1) [Meta (Free 15)])] Done)))))) (Use (From_Truth (Roots Eff)) [(The_X, Meta
  (Free 15))] Done)))]] : list argument).
(* δ respects ~ *)
Definition lemma_65 := (Respects [Tested true (Is Lab (Meta (Free 0)))] (Call (Rest_In 0) [Meta
  The_X; Meta (Free 0)]), [Build_argument [] [Split (Tested true (Fits (Call (State_In 0) [Meta
  (Value_Var 0); Meta (Free 0)]) (Exactly (Term (Tag_State 0) [])))) (Use (From_Known 43) [(Free
  15, Meta (Value_Var 0))] Done) (Split (Tested true (Fits (Call (State_In 0) [Meta (Value_Var 0);
  Meta (Free 0)]) (Exactly (Term (Tag_State 1) [])))) (Split (Tested true (Is Eff (Call (Rest_In 0)
  [Meta (Value_Var 0); Meta (Free 0)]))) (Use (From_Known 42) [(Free 15, Meta (Value_Var 0))] (Use
  (From_Known 14) [(Free 6, Call (Rest_In 0) [Meta (Value_Var 0); Meta (Free 0)])] Done)) Done)
  (Use (From_Truth (States 0)) [(The_X, Meta (Value_Var 0))] (Use (From_Known 43) [(Free 15, Meta
  (Value_Var 0))] Done)))]; Build_argument [] [Split (Tested true (Fits (Call (State_In 0) [Meta
  (Value_Var 0); Meta (Free 0)]) (Exactly (Term (Tag_State 0) [])))) (Use (From_Known 43) [(Free
  15, Meta (Value_Var 0))] Done) (Split (Tested true (Fits (Call (State_In 0) [Meta (Value_Var 0);
  Meta (Free 0)]) (Exactly (Term (Tag_State 1) [])))) (Split (Tested true (Is Eff (Call (Rest_In 0)
  [Meta (Value_Var 0); Meta (Free 0)]))) (Use (From_Known 42) [(Free 15, Meta (Value_Var 0))] (Use
  (From_Known 15) [(Free 6, Call (Rest_In 0) [Meta (Value_Var 0); Meta (Free 0)])] Done)) Done)
  (Use (From_Truth (States 0)) [(The_X, Meta (Value_Var 0))] (Use (From_Known 43) [(Free 15, Meta
  (Value_Var 0))] Done)))]; Build_argument [] [Split (Tested true (Fits (Call (State_In 0) [Meta
  (Value_Var 0); Meta (Free 0)]) (Exactly (Term (Tag_State 0) [])))) (Split (Tested true (Fits
  (Call (State_In 0) [Meta (Value_Var 1); Meta (Free 0)]) (Exactly (Term (Tag_State 0) []))))
  (Split (Tested true (Fits (Call (State_In 0) [Meta (Value_Var 2); Meta (Free 0)]) (Exactly (Term
  (Tag_State 0) [])))) Done (Split (Tested true (Fits (Call (State_In 0) [Meta (Value_Var 2); Meta
  (Free 0)]) (Exactly (Term (Tag_State 1) [])))) (Split (Tested true (Is Eff (Call (Rest_In 0)
  [Meta (Value_Var 2); Meta (Free 0)]))) (Use (From_Known 42) [(Free 15, Meta (Value_Var 2))] (Use
  (From_Known 16) [(Free 6, Meta (Value_Var 0)); (Free 7, Meta (Value_Var 1)); (Free 8, Call
  (Rest_In 0) [Meta (Value_Var 2); Meta (Free 0)])] Done)) Done) (Use (From_Truth (States 0))
  [(The_X, Meta (Value_Var 2))] Done))) (Split (Tested true (Fits (Call (State_In 0) [Meta
  (Value_Var 1); Meta (Free 0)]) (Exactly (Term (Tag_State 1) [])))) (Split (Tested true (Fits
  (Call (State_In 0) [Meta (Value_Var 2); Meta (Free 0)]) (Exactly (Term (Tag_State 0) []))))
  (Split (Tested true (Is Eff (Call (Rest_In 0) [Meta (Value_Var 1); Meta (Free 0)]))) (Use
  (From_Known 42) [(Free 15, Meta (Value_Var 1))] (Use (From_Known 16) [(Free 6, Meta (Value_Var
  0)); (Free 7, Call (Rest_In 0) [Meta (Value_Var 1); Meta (Free 0)]); (Free 8, Meta (Value_Var
  2))] Done)) Done) (Split (Tested true (Fits (Call (State_In 0) [Meta (Value_Var 2); Meta (Free
  0)]) (Exactly (Term (Tag_State 1) [])))) (Split (Tested true (Is Eff (Call (Rest_In 0) [Meta
  (Value_Var 1); Meta (Free 0)]))) (Use (From_Known 42) [(Free 15, Meta (Value_Var 1))] (Use
  (From_Known 41) [(Free 15, Meta (Value_Var 2))] (Use (From_Known 42) [(Free 15, Meta (Value_Var
  2))] (Use (From_Known 17) [(Free 6, Meta (Value_Var 0)); (Free 7, Call (Rest_In 0) [Meta
  (Value_Var 1); Meta (Free 0)]); (Free 8, Meta (Value_Var 2)); (Free 16, Meta (Free 0)); (Free 9,
  Call (Rest_In 0) [Meta (Value_Var 2); Meta (Free 0)])] Done)))) Done) (Use (From_Truth (States
  0)) [(The_X, Meta (Value_Var 2))] (Split (Tested true (Is Eff (Call (Rest_In 0) [Meta (Value_Var
  1); Meta (Free 0)]))) (Use (From_Known 42) [(Free 15, Meta (Value_Var 1))] (Use (From_Known 16)
  [(Free 6, Meta (Value_Var 0)); (Free 7, Call (Rest_In 0) [Meta (Value_Var 1); Meta (Free 0)]);
  (Free 8, Meta (Value_Var 2))] Done)) Done)))) (Use (From_Truth (States 0)) [(The_X, Meta
  (Value_Var 1))] (Split (Tested true (Fits (Call (State_In 0) [Meta (Value_Var 2); Meta (Free 0)])
  (Exactly (Term (Tag_State 0) [])))) Done (Split (Tested true (Fits (Call (State_In 0) [Meta
  (Value_Var 2); Meta (Free 0)]) (Exactly (Term (Tag_State 1) [])))) Done (Use (From_Truth (States
  0)) [(The_X, Meta (Value_Var 2))] Done)))))) (Split (Tested true (Fits (Call (State_In 0) [Meta
  (Value_Var 0); Meta (Free 0)]) (Exactly (Term (Tag_State 1) [])))) (Split (Tested true (Fits
  (Call (State_In 0) [Meta (Value_Var 1); Meta (Free 0)]) (Exactly (Term (Tag_State 0) []))))
  (Split (Tested true (Fits (Call (State_In 0) [Meta (Value_Var 2); Meta (Free 0)]) (Exactly (Term
  (Tag_State 0) [])))) (Split (Tested true (Is Eff (Call (Rest_In 0) [Meta (Value_Var 0); Meta
  (Free 0)]))) (Use (From_Known 42) [(Free 15, Meta (Value_Var 0))] (Use (From_Known 16) [(Free 6,
  Call (Rest_In 0) [Meta (Value_Var 0); Meta (Free 0)]); (Free 7, Meta (Value_Var 1)); (Free 8,
  Meta (Value_Var 2))] Done)) Done) (Split (Tested true (Fits (Call (State_In 0) [Meta (Value_Var
  2); Meta (Free 0)]) (Exactly (Term (Tag_State 1) [])))) (Split (Tested true (Is Eff (Call
  (Rest_In 0) [Meta (Value_Var 0); Meta (Free 0)]))) (Use (From_Known 42) [(Free 15, Meta
  (Value_Var 0))] (Use (From_Known 41) [(Free 15, Meta (Value_Var 2))] (Use (From_Known 42) [(Free
  15, Meta (Value_Var 2))] (Use (From_Known 17) [(Free 6, Call (Rest_In 0) [Meta (Value_Var 0);
  Meta (Free 0)]); (Free 7, Meta (Value_Var 1)); (Free 8, Meta (Value_Var 2)); (Free 16, Meta (Free
  0)); (Free 9, Call (Rest_In 0) [Meta (Value_Var 2); Meta (Free 0)])] Done)))) Done) (Use
  (From_Truth (States 0)) [(The_X, Meta (Value_Var 2))] (Split (Tested true (Is Eff (Call (Rest_In
  0) [Meta (Value_Var 0); Meta (Free 0)]))) (Use (From_Known 42) [(Free 15, Meta (Value_Var 0))]
  (Use (From_Known 16) [(Free 6, Call (Rest_In 0) [Meta (Value_Var 0); Meta (Free 0)]); (Free 7,
  Meta (Value_Var 1)); (Free 8, Meta (Value_Var 2))] Done)) Done)))) (Split (Tested true (Fits
  (Call (State_In 0) [Meta (Value_Var 1); Meta (Free 0)]) (Exactly (Term (Tag_State 1) []))))
  (Split (Tested true (Fits (Call (State_In 0) [Meta (Value_Var 2); Meta (Free 0)]) (Exactly (Term
  (Tag_State 0) [])))) (Split (Tested true (Is Eff (Call (Rest_In 0) [Meta (Value_Var 0); Meta
  (Free 0)]))) (Use (From_Known 42) [(Free 15, Meta (Value_Var 0))] (Use (From_Known 41) [(Free 15,
  Meta (Value_Var 1))] (Use (From_Known 42) [(Free 15, Meta (Value_Var 1))] (Use (From_Known 18)
  [(Free 6, Call (Rest_In 0) [Meta (Value_Var 0); Meta (Free 0)]); (Free 7, Meta (Value_Var 1));
  (Free 8, Meta (Value_Var 2)); (Free 16, Meta (Free 0)); (Free 9, Call (Rest_In 0) [Meta
  (Value_Var 1); Meta (Free 0)])] Done)))) Done) (Split (Tested true (Fits (Call (State_In 0) [Meta
  (Value_Var 2); Meta (Free 0)]) (Exactly (Term (Tag_State 1) [])))) (Split (Tested true (Is Eff
  (Call (Rest_In 0) [Meta (Value_Var 0); Meta (Free 0)]))) (Use (From_Known 42) [(Free 15, Meta
  (Value_Var 0))] (Use (From_Known 41) [(Free 15, Meta (Value_Var 1))] (Use (From_Known 42) [(Free
  15, Meta (Value_Var 1))] (Use (From_Known 41) [(Free 15, Meta (Value_Var 2))] (Use (From_Known
  42) [(Free 15, Meta (Value_Var 2))] (Use (From_Known 19) [(Free 6, Call (Rest_In 0) [Meta
  (Value_Var 0); Meta (Free 0)]); (Free 7, Meta (Value_Var 1)); (Free 8, Meta (Value_Var 2)); (Free
  16, Meta (Free 0)); (Free 9, Call (Rest_In 0) [Meta (Value_Var 1); Meta (Free 0)]); (Free 17,
  Call (Rest_In 0) [Meta (Value_Var 2); Meta (Free 0)])] Done)))))) Done) (Use (From_Truth (States
  0)) [(The_X, Meta (Value_Var 2))] (Split (Tested true (Is Eff (Call (Rest_In 0) [Meta (Value_Var
  0); Meta (Free 0)]))) (Use (From_Known 42) [(Free 15, Meta (Value_Var 0))] (Use (From_Known 41)
  [(Free 15, Meta (Value_Var 1))] (Use (From_Known 42) [(Free 15, Meta (Value_Var 1))] (Use
  (From_Known 18) [(Free 6, Call (Rest_In 0) [Meta (Value_Var 0); Meta (Free 0)]); (Free 7, Meta
  (Value_Var 1)); (Free 8, Meta (Value_Var 2)); (Free 16, Meta (Free 0)); (Free 9, Call (Rest_In 0)
  [Meta (Value_Var 1); Meta (Free 0)])] Done)))) Done)))) (Use (From_Truth (States 0)) [(The_X,
  Meta (Value_Var 1))] (Split (Tested true (Fits (Call (State_In 0) [Meta (Value_Var 2); Meta (Free
  0)]) (Exactly (Term (Tag_State 0) [])))) (Split (Tested true (Is Eff (Call (Rest_In 0) [Meta
  (Value_Var 0); Meta (Free 0)]))) (Use (From_Known 42) [(Free 15, Meta (Value_Var 0))] (Use
  (From_Known 16) [(Free 6, Call (Rest_In 0) [Meta (Value_Var 0); Meta (Free 0)]); (Free 7, Meta
  (Value_Var 1)); (Free 8, Meta (Value_Var 2))] Done)) Done) (Split (Tested true (Fits (Call
  (State_In 0) [Meta (Value_Var 2); Meta (Free 0)]) (Exactly (Term (Tag_State 1) [])))) (Split
  (Tested true (Is Eff (Call (Rest_In 0) [Meta (Value_Var 0); Meta (Free 0)]))) (Use (From_Known
  42) [(Free 15, Meta (Value_Var 0))] (Use (From_Known 41) [(Free 15, Meta (Value_Var 2))] (Use
  (From_Known 42) [(Free 15, Meta (Value_Var 2))] (Use (From_Known 17) [(Free 6, Call (Rest_In 0)
  [Meta (Value_Var 0); Meta (Free 0)]); (Free 7, Meta (Value_Var 1)); (Free 8, Meta (Value_Var 2));
  (Free 16, Meta (Free 0)); (Free 9, Call (Rest_In 0) [Meta (Value_Var 2); Meta (Free 0)])]
  Done)))) Done) (Use (From_Truth (States 0)) [(The_X, Meta (Value_Var 2))] (Split (Tested true (Is
  Eff (Call (Rest_In 0) [Meta (Value_Var 0); Meta (Free 0)]))) (Use (From_Known 42) [(Free 15, Meta
  (Value_Var 0))] (Use (From_Known 16) [(Free 6, Call (Rest_In 0) [Meta (Value_Var 0); Meta (Free
  0)]); (Free 7, Meta (Value_Var 1)); (Free 8, Meta (Value_Var 2))] Done)) Done))))))) (Use
  (From_Truth (States 0)) [(The_X, Meta (Value_Var 0))] (Split (Tested true (Fits (Call (State_In
  0) [Meta (Value_Var 1); Meta (Free 0)]) (Exactly (Term (Tag_State 0) [])))) (Split (Tested true
  (Fits (Call (State_In 0) [Meta (Value_Var 2); Meta (Free 0)]) (Exactly (Term (Tag_State 0) []))))
  Done (Split (Tested true (Fits (Call (State_In 0) [Meta (Value_Var 2); Meta (Free 0)]) (Exactly
  (Term (Tag_State 1) [])))) Done (Use (From_Truth (States 0)) [(The_X, Meta (Value_Var 2))]
  Done))) (Split (Tested true (Fits (Call (State_In 0) [Meta (Value_Var 1); Meta (Free 0)])
  (Exactly (Term (Tag_State 1) [])))) (Split (Tested true (Fits (Call (State_In 0) [Meta (Value_Var
  2); Meta (Free 0)]) (Exactly (Term (Tag_State 0) [])))) Done (Split (Tested true (Fits (Call
  (State_In 0) [Meta (Value_Var 2); Meta (Free 0)]) (Exactly (Term (Tag_State 1) [])))) Done (Use
  (From_Truth (States 0)) [(The_X, Meta (Value_Var 2))] Done))) (Use (From_Truth (States 0))
  [(The_X, Meta (Value_Var 1))] (Split (Tested true (Fits (Call (State_In 0) [Meta (Value_Var 2);
  Meta (Free 0)]) (Exactly (Term (Tag_State 0) [])))) Done (Split (Tested true (Fits (Call
  (State_In 0) [Meta (Value_Var 2); Meta (Free 0)]) (Exactly (Term (Tag_State 1) [])))) Done (Use
  (From_Truth (States 0)) [(The_X, Meta (Value_Var 2))] Done))))))))]; Build_argument [] [Split
  (Tested true (Fits (Meta (Free 0)) (Shaped Tag_Label [Whatever; Whatever]))) (Split (Tested true
  (Fits (Meta (Name_Var 0)) (Exactly (Call (Part 0) [Meta (Free 0)])))) (Split (Tested true (Fits
  (Meta (List_Var 0)) (Exactly (Call (Part 1) [Meta (Free 0)])))) (Use (From_Known 20) [(Free 10,
  Meta (Name_Var 1)); (Free 11, Meta (List_Var 1))] Done) Done) (Split (Tested true (Fits (Meta
  (Name_Var 1)) (Exactly (Call (Part 0) [Meta (Free 0)])))) (Split (Tested true (Fits (Meta
  (List_Var 1)) (Exactly (Call (Part 1) [Meta (Free 0)])))) (Use (From_Known 1) [(Free 10, Meta
  (Name_Var 0)); (Free 11, Meta (List_Var 0))] Done) Done) Done)) Done]; Build_argument [] [Use
  (From_Known 0) [] (Split (Tested true (Fits (Call (State_In 0) [Meta The_Y; Meta (Free 0)])
  (Exactly (Term (Tag_State 0) [])))) (Split (Tested true (Fits (Call (State_In 0) [Meta (Place 1);
  Meta (Free 0)]) (Exactly (Term (Tag_State 0) [])))) Done (Split (Tested true (Fits (Call
  (State_In 0) [Meta (Place 1); Meta (Free 0)]) (Exactly (Term (Tag_State 1) [])))) (Split (Tested
  true (Is Eff (Call (Rest_In 0) [Meta (Place 1); Meta (Free 0)]))) (Use (From_Known 42) [(Free 15,
  Meta (Place 1))] (Use (From_Given 0) [] (Use (From_Known 43) [(Free 15, Meta The_X)] (Use
  (From_Known 21) [(Free 6, Meta The_X); (Free 7, Call (Rest_In 0) [Meta (Place 1); Meta (Free
  0)]); (Free 8, Meta The_Y)] Done)))) Done) (Use (From_Truth (States 0)) [(The_X, Meta (Place 1))]
  Done))) (Split (Tested true (Fits (Call (State_In 0) [Meta The_Y; Meta (Free 0)]) (Exactly (Term
  (Tag_State 1) [])))) (Split (Tested true (Fits (Call (State_In 0) [Meta (Place 1); Meta (Free
  0)]) (Exactly (Term (Tag_State 0) [])))) (Split (Tested true (Is Eff (Call (Rest_In 0) [Meta
  The_X; Meta (Free 0)]))) (Split (Tested true (Is Eff (Call (Rest_In 0) [Meta The_Y; Meta (Free
  0)]))) (Use (From_Given 0) [] (Use (From_Known 42) [(Free 15, Meta The_X)] (Use (From_Known 42)
  [(Free 15, Meta The_Y)] (Use (From_Known 21) [(Free 6, Call (Rest_In 0) [Meta The_X; Meta (Free
  0)]); (Free 7, Meta (Place 1)); (Free 8, Call (Rest_In 0) [Meta The_Y; Meta (Free 0)])] Done))))
  (Use (From_Given 0) [] Done)) (Split (Tested true (Is Eff (Call (Rest_In 0) [Meta The_Y; Meta
  (Free 0)]))) (Use (From_Given 0) [] Done) Done)) (Split (Tested true (Fits (Call (State_In 0)
  [Meta (Place 1); Meta (Free 0)]) (Exactly (Term (Tag_State 1) [])))) (Split (Tested true (Is Eff
  (Call (Rest_In 0) [Meta The_X; Meta (Free 0)]))) (Split (Tested true (Is Eff (Call (Rest_In 0)
  [Meta The_Y; Meta (Free 0)]))) (Use (From_Given 0) [] (Use (From_Known 42) [(Free 15, Meta
  The_X)] (Use (From_Known 42) [(Free 15, Meta The_Y)] (Use (From_Known 41) [(Free 15, Meta (Place
  1))] (Use (From_Known 42) [(Free 15, Meta (Place 1))] (Use (From_Known 21) [(Free 6, Call
  (Rest_In 0) [Meta The_X; Meta (Free 0)]); (Free 7, Meta (Place 1)); (Free 8, Call (Rest_In 0)
  [Meta The_Y; Meta (Free 0)])] Done)))))) (Use (From_Given 0) [] Done)) (Split (Tested true (Is
  Eff (Call (Rest_In 0) [Meta The_Y; Meta (Free 0)]))) (Use (From_Given 0) [] Done) Done)) (Use
  (From_Truth (States 0)) [(The_X, Meta (Place 1))] (Split (Tested true (Is Eff (Call (Rest_In 0)
  [Meta The_X; Meta (Free 0)]))) (Split (Tested true (Is Eff (Call (Rest_In 0) [Meta The_Y; Meta
  (Free 0)]))) (Use (From_Given 0) [] (Use (From_Known 42) [(Free 15, Meta The_X)] (Use (From_Known
  42) [(Free 15, Meta The_Y)] (Use (From_Known 21) [(Free 6, Call (Rest_In 0) [Meta The_X; Meta
  (Free 0)]); (Free 7, Meta (Place 1)); (Free 8, Call (Rest_In 0) [Meta The_Y; Meta (Free 0)])]
  Done)))) (Use (From_Given 0) [] Done)) (Split (Tested true (Is Eff (Call (Rest_In 0) [Meta The_Y;
  Meta (Free 0)]))) (Use (From_Given 0) [] Done) Done))))) (Use (From_Truth (States 0)) [(The_X,
  Meta The_Y)] (Split (Tested true (Fits (Call (State_In 0) [Meta (Place 1); Meta (Free 0)])
  (Exactly (Term (Tag_State 0) [])))) Done (Split (Tested true (Fits (Call (State_In 0) [Meta
  (Place 1); Meta (Free 0)]) (Exactly (Term (Tag_State 1) [])))) Done (Use (From_Truth (States 0))
  [(The_X, Meta (Place 1))] Done))))))]; Build_argument [] [Use (From_Known 0) [] (Split (Tested
  true (Fits (Call (State_In 0) [Meta (Place 0); Meta (Free 0)]) (Exactly (Term (Tag_State 0)
  [])))) (Split (Tested true (Fits (Call (State_In 0) [Meta The_Y; Meta (Free 0)]) (Exactly (Term
  (Tag_State 0) [])))) Done (Split (Tested true (Fits (Call (State_In 0) [Meta The_Y; Meta (Free
  0)]) (Exactly (Term (Tag_State 1) [])))) (Split (Tested true (Is Eff (Call (Rest_In 0) [Meta
  The_X; Meta (Free 0)]))) (Split (Tested true (Is Eff (Call (Rest_In 0) [Meta The_Y; Meta (Free
  0)]))) (Use (From_Given 0) [] (Use (From_Known 42) [(Free 15, Meta The_X)] (Use (From_Known 42)
  [(Free 15, Meta The_Y)] (Use (From_Known 22) [(Free 6, Meta (Place 0)); (Free 7, Call (Rest_In 0)
  [Meta The_X; Meta (Free 0)]); (Free 8, Call (Rest_In 0) [Meta The_Y; Meta (Free 0)])] Done))))
  (Use (From_Given 0) [] Done)) (Split (Tested true (Is Eff (Call (Rest_In 0) [Meta The_Y; Meta
  (Free 0)]))) (Use (From_Given 0) [] Done) Done)) (Use (From_Truth (States 0)) [(The_X, Meta
  The_Y)] Done))) (Split (Tested true (Fits (Call (State_In 0) [Meta (Place 0); Meta (Free 0)])
  (Exactly (Term (Tag_State 1) [])))) (Split (Tested true (Fits (Call (State_In 0) [Meta The_Y;
  Meta (Free 0)]) (Exactly (Term (Tag_State 0) [])))) (Split (Tested true (Is Eff (Call (Rest_In 0)
  [Meta (Place 0); Meta (Free 0)]))) (Use (From_Known 42) [(Free 15, Meta (Place 0))] (Use
  (From_Given 0) [] (Use (From_Known 43) [(Free 15, Meta The_X)] (Use (From_Known 22) [(Free 6,
  Call (Rest_In 0) [Meta (Place 0); Meta (Free 0)]); (Free 7, Meta The_X); (Free 8, Meta The_Y)]
  Done)))) Done) (Split (Tested true (Fits (Call (State_In 0) [Meta The_Y; Meta (Free 0)]) (Exactly
  (Term (Tag_State 1) [])))) (Split (Tested true (Is Eff (Call (Rest_In 0) [Meta (Place 0); Meta
  (Free 0)]))) (Use (From_Known 41) [(Free 15, Meta The_X)] (Use (From_Known 42) [(Free 15, Meta
  The_X)] (Use (From_Known 41) [(Free 15, Meta The_Y)] (Use (From_Known 42) [(Free 15, Meta The_Y)]
  (Use (From_Known 42) [(Free 15, Meta (Place 0))] (Use (From_Given 0) [] (Use (From_Known 22)
  [(Free 6, Call (Rest_In 0) [Meta (Place 0); Meta (Free 0)]); (Free 7, Meta The_X); (Free 8, Meta
  The_Y)] Done))))))) Done) (Use (From_Truth (States 0)) [(The_X, Meta The_Y)] (Split (Tested true
  (Is Eff (Call (Rest_In 0) [Meta (Place 0); Meta (Free 0)]))) (Use (From_Known 42) [(Free 15, Meta
  (Place 0))] (Use (From_Given 0) [] (Use (From_Known 43) [(Free 15, Meta The_X)] (Use (From_Known
  22) [(Free 6, Call (Rest_In 0) [Meta (Place 0); Meta (Free 0)]); (Free 7, Meta The_X); (Free 8,
  Meta The_Y)] Done)))) Done)))) (Use (From_Truth (States 0)) [(The_X, Meta (Place 0))] (Split
  (Tested true (Fits (Call (State_In 0) [Meta The_Y; Meta (Free 0)]) (Exactly (Term (Tag_State 0)
  [])))) Done (Split (Tested true (Fits (Call (State_In 0) [Meta The_Y; Meta (Free 0)]) (Exactly
  (Term (Tag_State 1) [])))) Done (Use (From_Truth (States 0)) [(The_X, Meta The_Y)] Done))))))]] :
  list argument).
(* δ takes L off the front *)
Definition lemma_66 := (Clauses [[Tested true (Is Lab (Meta (Free 0))); Tested true (Is Eff (Meta
  The_X)); Tested true (Is Eff (Call Concat [Term (Tag_Head (Constructor 1)) [Meta (Free 0)]; Meta
  The_X])); Alike false (Call (Rest_In 0) [Call Concat [Term (Tag_Head (Constructor 1)) [Meta (Free
  0)]; Meta The_X]; Meta (Free 0)]) (Meta The_X)]], [Build_argument [] [Split (Tested true (Fits
  (Call (State_In 0) [Meta The_X; Meta (Free 0)]) (Exactly (Term (Tag_State 0) [])))) (Use
  (From_Known 14) [(Free 6, Meta The_X)] Done) (Split (Tested true (Fits (Call (State_In 0) [Meta
  The_X; Meta (Free 0)]) (Exactly (Term (Tag_State 1) [])))) (Use (From_Known 41) [(Free 15, Meta
  The_X)] (Use (From_Known 42) [(Free 15, Meta The_X)] (Use (From_Known 23) [(Free 6, Meta The_X);
  (Free 16, Meta (Free 0)); (Free 7, Call (Rest_In 0) [Meta The_X; Meta (Free 0)])] Done))) (Use
  (From_Truth (States 0)) [] (Use (From_Known 14) [(Free 6, Meta The_X)] Done)))]] : list argument).
(* δ passes other labels *)
Definition lemma_67 := (Clauses [[Tested true (Is Lab (Meta (Free 0))); Tested true (Is Lab (Meta
  (Free 1))); Tested true (Is Eff (Meta The_X)); Tested false (Fits (Meta (Free 0)) (Exactly (Meta
  (Free 1)))); Tested true (Is Eff (Call Concat [Term (Tag_Head (Constructor 1)) [Meta (Free 1)];
  Meta The_X])); Tested true (Fits (Call (State_In 0) [Call Concat [Term (Tag_Head (Constructor 1))
  [Meta (Free 1)]; Meta The_X]; Meta (Free 0)]) (Exactly (Term (Tag_State 1) []))); Alike false
  (Call (Rest_In 0) [Call Concat [Term (Tag_Head (Constructor 1)) [Meta (Free 1)]; Meta The_X];
  Meta (Free 0)]) (Call Concat [Term (Tag_Head (Constructor 1)) [Meta (Free 1)]; Call (Rest_In 0)
  [Meta The_X; Meta (Free 0)]])]], [Build_argument [] [Split (Tested true (Fits (Meta (Free 1))
  (Shaped Tag_Label [Whatever; Whatever]))) (Split (Tested true (Fits (Meta (Free 0)) (Shaped
  Tag_Label [Whatever; Whatever]))) (Split (Tested true (Fits (Call (Part 0) [Meta (Free 1)])
  (Exactly (Call (Part 0) [Meta (Free 0)])))) (Split (Tested true (Is Eff (Call (Rest_In 0) [Meta
  The_X; Term Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part 1) [Meta (Free 0)]]]))) (Split
  (Tested true (Fits (Call (State_In 0) [Meta The_X; Term Tag_Label [Call (Part 0) [Meta (Free 0)];
  Call (Part 1) [Meta (Free 0)]]]) (Exactly (Term (Tag_State 0) [])))) Done (Split (Tested true
  (Fits (Call (State_In 0) [Meta The_X; Term Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part
  1) [Meta (Free 0)]]]) (Exactly (Term (Tag_State 1) [])))) Done (Use (From_Truth (States 0))
  [(Free 0, Term Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part 1) [Meta (Free 0)]])] Done)))
  (Split (Tested true (Fits (Call (State_In 0) [Meta The_X; Term Tag_Label [Call (Part 0) [Meta
  (Free 0)]; Call (Part 1) [Meta (Free 0)]]]) (Exactly (Term (Tag_State 0) [])))) Done (Split
  (Tested true (Fits (Call (State_In 0) [Meta The_X; Term Tag_Label [Call (Part 0) [Meta (Free 0)];
  Call (Part 1) [Meta (Free 0)]]]) (Exactly (Term (Tag_State 1) [])))) Done (Use (From_Truth
  (States 0)) [(Free 0, Term Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part 1) [Meta (Free
  0)]])] Done)))) (Split (Tested true (Is Eff (Call (Rest_In 0) [Meta The_X; Term Tag_Label [Call
  (Part 0) [Meta (Free 0)]; Call (Part 1) [Meta (Free 0)]]]))) (Split (Tested true (Fits (Call
  (State_In 0) [Meta The_X; Term Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part 1) [Meta
  (Free 0)]]]) (Exactly (Term (Tag_State 0) [])))) Done (Split (Tested true (Fits (Call (State_In
  0) [Meta The_X; Term Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part 1) [Meta (Free 0)]]])
  (Exactly (Term (Tag_State 1) [])))) Done (Use (From_Truth (States 0)) [(Free 0, Term Tag_Label
  [Call (Part 0) [Meta (Free 0)]; Call (Part 1) [Meta (Free 0)]])] Done))) (Split (Tested true
  (Fits (Call (State_In 0) [Meta The_X; Term Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part
  1) [Meta (Free 0)]]]) (Exactly (Term (Tag_State 0) [])))) Done (Split (Tested true (Fits (Call
  (State_In 0) [Meta The_X; Term Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part 1) [Meta
  (Free 0)]]]) (Exactly (Term (Tag_State 1) [])))) Done (Use (From_Truth (States 0)) [(Free 0, Term
  Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part 1) [Meta (Free 0)]])] Done))))) (Split
  (Tested true (Is Eff (Call (Rest_In 0) [Meta The_X; Meta (Free 0)]))) (Split (Tested true (Fits
  (Call (State_In 0) [Meta The_X; Meta (Free 0)]) (Exactly (Term (Tag_State 0) [])))) Done (Split
  (Tested true (Fits (Call (State_In 0) [Meta The_X; Meta (Free 0)]) (Exactly (Term (Tag_State 1)
  [])))) Done (Use (From_Truth (States 0)) [] Done))) (Split (Tested true (Fits (Call (State_In 0)
  [Meta The_X; Meta (Free 0)]) (Exactly (Term (Tag_State 0) [])))) Done (Split (Tested true (Fits
  (Call (State_In 0) [Meta The_X; Meta (Free 0)]) (Exactly (Term (Tag_State 1) [])))) Done (Use
  (From_Truth (States 0)) [] Done))))) (Split (Tested true (Is Eff (Call (Rest_In 0) [Meta The_X;
  Meta (Free 0)]))) (Split (Tested true (Fits (Call (State_In 0) [Meta The_X; Meta (Free 0)])
  (Exactly (Term (Tag_State 0) [])))) Done (Split (Tested true (Fits (Call (State_In 0) [Meta
  The_X; Meta (Free 0)]) (Exactly (Term (Tag_State 1) [])))) Done (Use (From_Truth (States 0)) []
  Done))) (Split (Tested true (Fits (Call (State_In 0) [Meta The_X; Meta (Free 0)]) (Exactly (Term
  (Tag_State 0) [])))) Done (Split (Tested true (Fits (Call (State_In 0) [Meta The_X; Meta (Free
  0)]) (Exactly (Term (Tag_State 1) [])))) Done (Use (From_Truth (States 0)) [] Done))))]] : list
  argument).
(* δ undoes L in front *)
Definition lemma_68 := (Clauses [[Tested true (Is Lab (Meta (Free 0))); Tested true (Is Eff (Meta
  (Free 2))); Tested true (Is Eff (Meta (Free 3))); Tested true (Is Eff (Call Concat [Term
  (Tag_Head (Constructor 1)) [Meta (Free 0)]; Meta (Free 2)])); Alike true (Call Concat [Term
  (Tag_Head (Constructor 1)) [Meta (Free 0)]; Meta (Free 2)]) (Meta (Free 3)); Alike false (Call
  (Rest_In 0) [Meta (Free 3); Meta (Free 0)]) (Meta (Free 2))]], [Build_argument [] [Use
  (From_Known 44) [(The_X, Call Concat [Term (Tag_Head (Constructor 1)) [Meta (Free 0)]; Meta (Free
  2)]); (The_Y, Meta (Free 3))] (Use (From_Known 45) [(The_X, Meta (Free 2))] (Split (Tested true
  (Fits (Call (State_In 0) [Meta (Free 2); Meta (Free 0)]) (Exactly (Term (Tag_State 0) []))))
  (Split (Tested true (Fits (Call (State_In 0) [Meta (Free 3); Meta (Free 0)]) (Exactly (Term
  (Tag_State 1) [])))) (Use (From_Known 41) [(Free 15, Meta (Free 3))] (Use (From_Known 42) [(Free
  15, Meta (Free 3))] (Use (From_Known 24) [(Free 6, Call (Rest_In 0) [Meta (Free 3); Meta (Free
  0)]); (Free 7, Meta (Free 2))] Done))) (Use (From_Known 43) [(Free 15, Meta (Free 3))] Done))
  (Split (Tested true (Fits (Call (State_In 0) [Meta (Free 2); Meta (Free 0)]) (Exactly (Term
  (Tag_State 1) [])))) (Split (Tested true (Fits (Call (State_In 0) [Meta (Free 3); Meta (Free 0)])
  (Exactly (Term (Tag_State 1) [])))) (Use (From_Known 41) [(Free 15, Meta (Free 2))] (Use
  (From_Known 42) [(Free 15, Meta (Free 2))] (Use (From_Known 41) [(Free 15, Meta (Free 3))] (Use
  (From_Known 42) [(Free 15, Meta (Free 3))] (Use (From_Known 24) [(Free 6, Call (Rest_In 0) [Meta
  (Free 3); Meta (Free 0)]); (Free 7, Meta (Free 2))] Done))))) (Use (From_Known 43) [(Free 15,
  Meta (Free 3))] Done)) (Use (From_Truth (States 0)) [(The_X, Meta (Free 2))] (Split (Tested true
  (Fits (Call (State_In 0) [Meta (Free 3); Meta (Free 0)]) (Exactly (Term (Tag_State 1) [])))) (Use
  (From_Known 41) [(Free 15, Meta (Free 3))] (Use (From_Known 42) [(Free 15, Meta (Free 3))] (Use
  (From_Known 24) [(Free 6, Call (Rest_In 0) [Meta (Free 3); Meta (Free 0)]); (Free 7, Meta (Free
  2))] Done))) (Use (From_Known 43) [(Free 15, Meta (Free 3))] Done))))))]] : list argument).
(* two labels in front *)
Definition lemma_69 := (Clauses [[Tested true (Is Lab (Meta (Free 0))); Tested true (Is Lab (Meta
  (Free 1))); Tested true (Is Eff (Meta (Free 2))); Tested true (Is Eff (Meta (Free 3))); Tested
  false (Fits (Meta (Free 0)) (Exactly (Meta (Free 1)))); Tested true (Is Eff (Call Concat [Term
  (Tag_Head (Constructor 1)) [Meta (Free 0)]; Meta (Free 2)])); Tested true (Is Eff (Call Concat
  [Term (Tag_Head (Constructor 1)) [Meta (Free 1)]; Meta (Free 3)])); Alike true (Call Concat [Term
  (Tag_Head (Constructor 1)) [Meta (Free 0)]; Meta (Free 2)]) (Call Concat [Term (Tag_Head
  (Constructor 1)) [Meta (Free 1)]; Meta (Free 3)]); Alike false (Call Concat [Term (Tag_Head
  (Constructor 1)) [Meta (Free 1)]; Call (Rest_In 0) [Meta (Free 3); Meta (Free 0)]]) (Meta (Free
  2))]], [Build_argument [] [Use (From_Known 0) [(The_X, Call Concat [Term (Tag_Head (Constructor
  1)) [Meta (Free 0)]; Meta (Free 2)]); (The_Y, Call Concat [Term (Tag_Head (Constructor 1)) [Meta
  (Free 1)]; Meta (Free 3)])] (Use (From_Known 44) [(The_X, Call Concat [Term (Tag_Head
  (Constructor 1)) [Meta (Free 0)]; Meta (Free 2)]); (The_Y, Call Concat [Term (Tag_Head
  (Constructor 1)) [Meta (Free 1)]; Meta (Free 3)])] (Use (From_Known 45) [(The_X, Meta (Free 2))]
  (Split (Tested false (Fits (Call (State_In 0) [Call Concat [Term (Tag_Head (Constructor 1)) [Meta
  (Free 1)]; Meta (Free 3)]; Meta (Free 0)]) (Exactly (Term (Tag_State 1) [])))) (Split (Tested
  true (Is Eff (Call (Rest_In 0) [Meta (Free 3); Meta (Free 0)]))) (Split (Tested true (Fits (Meta
  (Free 1)) (Shaped Tag_Label [Whatever; Whatever]))) (Split (Tested true (Fits (Meta (Free 0))
  (Shaped Tag_Label [Whatever; Whatever]))) (Split (Tested true (Fits (Call (Part 0) [Meta (Free
  1)]) (Exactly (Call (Part 0) [Meta (Free 0)])))) (Split (Tested true (Fits (Call (State_In 0)
  [Meta (Free 2); Term Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part 1) [Meta (Free 0)]]])
  (Exactly (Term (Tag_State 0) [])))) Done (Split (Tested true (Fits (Call (State_In 0) [Meta (Free
  2); Term Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part 1) [Meta (Free 0)]]]) (Exactly
  (Term (Tag_State 1) [])))) Done (Use (From_Truth (States 0)) [(Free 0, Term Tag_Label [Call (Part
  0) [Meta (Free 0)]; Call (Part 1) [Meta (Free 0)]]); (The_X, Meta (Free 2))] Done))) (Split
  (Tested true (Fits (Call (State_In 0) [Meta (Free 2); Term Tag_Label [Call (Part 0) [Meta (Free
  0)]; Call (Part 1) [Meta (Free 0)]]]) (Exactly (Term (Tag_State 0) [])))) Done (Split (Tested
  true (Fits (Call (State_In 0) [Meta (Free 2); Term Tag_Label [Call (Part 0) [Meta (Free 0)]; Call
  (Part 1) [Meta (Free 0)]]]) (Exactly (Term (Tag_State 1) [])))) Done (Use (From_Truth (States 0))
  [(Free 0, Term Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part 1) [Meta (Free 0)]]); (The_X,
  Meta (Free 2))] Done)))) (Split (Tested true (Fits (Call (State_In 0) [Meta (Free 2); Meta (Free
  0)]) (Exactly (Term (Tag_State 0) [])))) Done (Split (Tested true (Fits (Call (State_In 0) [Meta
  (Free 2); Meta (Free 0)]) (Exactly (Term (Tag_State 1) [])))) Done (Use (From_Truth (States 0))
  [(The_X, Meta (Free 2))] Done)))) (Split (Tested true (Fits (Call (State_In 0) [Meta (Free 2);
  Meta (Free 0)]) (Exactly (Term (Tag_State 0) [])))) Done (Split (Tested true (Fits (Call
  (State_In 0) [Meta (Free 2); Meta (Free 0)]) (Exactly (Term (Tag_State 1) [])))) Done (Use
  (From_Truth (States 0)) [(The_X, Meta (Free 2))] Done)))) (Split (Tested true (Fits (Meta (Free
  1)) (Shaped Tag_Label [Whatever; Whatever]))) (Split (Tested true (Fits (Meta (Free 0)) (Shaped
  Tag_Label [Whatever; Whatever]))) (Split (Tested true (Fits (Call (Part 0) [Meta (Free 1)])
  (Exactly (Call (Part 0) [Meta (Free 0)])))) (Split (Tested true (Fits (Call (State_In 0) [Meta
  (Free 2); Term Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part 1) [Meta (Free 0)]]])
  (Exactly (Term (Tag_State 0) [])))) Done (Split (Tested true (Fits (Call (State_In 0) [Meta (Free
  2); Term Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part 1) [Meta (Free 0)]]]) (Exactly
  (Term (Tag_State 1) [])))) Done (Use (From_Truth (States 0)) [(Free 0, Term Tag_Label [Call (Part
  0) [Meta (Free 0)]; Call (Part 1) [Meta (Free 0)]]); (The_X, Meta (Free 2))] Done))) (Split
  (Tested true (Fits (Call (State_In 0) [Meta (Free 2); Term Tag_Label [Call (Part 0) [Meta (Free
  0)]; Call (Part 1) [Meta (Free 0)]]]) (Exactly (Term (Tag_State 0) [])))) Done (Split (Tested
  true (Fits (Call (State_In 0) [Meta (Free 2); Term Tag_Label [Call (Part 0) [Meta (Free 0)]; Call
  (Part 1) [Meta (Free 0)]]]) (Exactly (Term (Tag_State 1) [])))) Done (Use (From_Truth (States 0))
  [(Free 0, Term Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part 1) [Meta (Free 0)]]); (The_X,
  Meta (Free 2))] Done)))) (Split (Tested true (Fits (Call (State_In 0) [Meta (Free 2); Meta (Free
  0)]) (Exactly (Term (Tag_State 0) [])))) Done (Split (Tested true (Fits (Call (State_In 0) [Meta
  (Free 2); Meta (Free 0)]) (Exactly (Term (Tag_State 1) [])))) Done (Use (From_Truth (States 0))
  [(The_X, Meta (Free 2))] Done)))) (Split (Tested true (Fits (Call (State_In 0) [Meta (Free 2);
  Meta (Free 0)]) (Exactly (Term (Tag_State 0) [])))) Done (Split (Tested true (Fits (Call
  (State_In 0) [Meta (Free 2); Meta (Free 0)]) (Exactly (Term (Tag_State 1) [])))) Done (Use
  (From_Truth (States 0)) [(The_X, Meta (Free 2))] Done))))) (Use (From_Known 46) [(The_X, Meta
  (Free 3))] (Split (Tested true (Is Eff (Call (Rest_In 0) [Meta (Free 3); Meta (Free 0)]))) (Split
  (Tested true (Fits (Meta (Free 1)) (Shaped Tag_Label [Whatever; Whatever]))) (Split (Tested true
  (Fits (Meta (Free 0)) (Shaped Tag_Label [Whatever; Whatever]))) (Split (Tested true (Fits (Call
  (Part 0) [Meta (Free 1)]) (Exactly (Call (Part 0) [Meta (Free 0)])))) (Split (Tested true (Fits
  (Call (State_In 0) [Meta (Free 2); Term Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part 1)
  [Meta (Free 0)]]]) (Exactly (Term (Tag_State 0) [])))) (Split (Tested true (Fits (Call (State_In
  0) [Meta (Free 3); Term Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part 1) [Meta (Free
  0)]]]) (Exactly (Term (Tag_State 0) [])))) Done (Split (Tested true (Fits (Call (State_In 0)
  [Meta (Free 3); Term Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part 1) [Meta (Free 0)]]])
  (Exactly (Term (Tag_State 1) [])))) Done (Use (From_Truth (States 0)) [(Free 0, Term Tag_Label
  [Call (Part 0) [Meta (Free 0)]; Call (Part 1) [Meta (Free 0)]]); (The_X, Meta (Free 3))] Done)))
  (Split (Tested true (Fits (Call (State_In 0) [Meta (Free 2); Term Tag_Label [Call (Part 0) [Meta
  (Free 0)]; Call (Part 1) [Meta (Free 0)]]]) (Exactly (Term (Tag_State 1) [])))) (Split (Tested
  true (Fits (Call (State_In 0) [Meta (Free 3); Term Tag_Label [Call (Part 0) [Meta (Free 0)]; Call
  (Part 1) [Meta (Free 0)]]]) (Exactly (Term (Tag_State 0) [])))) Done (Split (Tested true (Fits
  (Call (State_In 0) [Meta (Free 3); Term Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part 1)
  [Meta (Free 0)]]]) (Exactly (Term (Tag_State 1) [])))) Done (Use (From_Truth (States 0)) [(Free
  0, Term Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part 1) [Meta (Free 0)]]); (The_X, Meta
  (Free 3))] Done))) (Use (From_Truth (States 0)) [(Free 0, Term Tag_Label [Call (Part 0) [Meta
  (Free 0)]; Call (Part 1) [Meta (Free 0)]]); (The_X, Meta (Free 2))] (Split (Tested true (Fits
  (Call (State_In 0) [Meta (Free 3); Term Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part 1)
  [Meta (Free 0)]]]) (Exactly (Term (Tag_State 0) [])))) Done (Split (Tested true (Fits (Call
  (State_In 0) [Meta (Free 3); Term Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part 1) [Meta
  (Free 0)]]]) (Exactly (Term (Tag_State 1) [])))) Done (Use (From_Truth (States 0)) [(Free 0, Term
  Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part 1) [Meta (Free 0)]]); (The_X, Meta (Free
  3))] Done)))))) (Split (Tested true (Fits (Call (State_In 0) [Meta (Free 2); Term Tag_Label [Call
  (Part 0) [Meta (Free 0)]; Call (Part 1) [Meta (Free 0)]]]) (Exactly (Term (Tag_State 0) []))))
  (Split (Tested true (Fits (Call (State_In 0) [Meta (Free 3); Term Tag_Label [Call (Part 0) [Meta
  (Free 0)]; Call (Part 1) [Meta (Free 0)]]]) (Exactly (Term (Tag_State 0) [])))) Done (Split
  (Tested true (Fits (Call (State_In 0) [Meta (Free 3); Term Tag_Label [Call (Part 0) [Meta (Free
  0)]; Call (Part 1) [Meta (Free 0)]]]) (Exactly (Term (Tag_State 1) [])))) (Use (From_Known 42)
  [(Free 0, Term Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part 1) [Meta (Free 0)]]); (Free
  15, Meta (Free 3))] (Use (From_Known 25) [(Free 10, Call (Part 0) [Meta (Free 1)]); (Free 11,
  Call (Part 1) [Meta (Free 1)]); (Free 6, Call (Rest_In 0) [Meta (Free 3); Term Tag_Label [Call
  (Part 0) [Meta (Free 0)]; Call (Part 1) [Meta (Free 0)]]]); (Free 7, Meta (Free 2))] Done)) (Use
  (From_Truth (States 0)) [(Free 0, Term Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part 1)
  [Meta (Free 0)]]); (The_X, Meta (Free 3))] Done))) (Split (Tested true (Fits (Call (State_In 0)
  [Meta (Free 2); Term Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part 1) [Meta (Free 0)]]])
  (Exactly (Term (Tag_State 1) [])))) (Split (Tested true (Fits (Call (State_In 0) [Meta (Free 3);
  Term Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part 1) [Meta (Free 0)]]]) (Exactly (Term
  (Tag_State 0) [])))) Done (Split (Tested true (Fits (Call (State_In 0) [Meta (Free 3); Term
  Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part 1) [Meta (Free 0)]]]) (Exactly (Term
  (Tag_State 1) [])))) (Use (From_Known 41) [(Free 0, Term Tag_Label [Call (Part 0) [Meta (Free
  0)]; Call (Part 1) [Meta (Free 0)]]); (Free 15, Meta (Free 2))] (Use (From_Known 42) [(Free 0,
  Term Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part 1) [Meta (Free 0)]]); (Free 15, Meta
  (Free 2))] (Use (From_Known 42) [(Free 0, Term Tag_Label [Call (Part 0) [Meta (Free 0)]; Call
  (Part 1) [Meta (Free 0)]]); (Free 15, Meta (Free 3))] (Use (From_Known 25) [(Free 10, Call (Part
  0) [Meta (Free 1)]); (Free 11, Call (Part 1) [Meta (Free 1)]); (Free 6, Call (Rest_In 0) [Meta
  (Free 3); Term Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part 1) [Meta (Free 0)]]]); (Free
  7, Meta (Free 2))] Done)))) (Use (From_Truth (States 0)) [(Free 0, Term Tag_Label [Call (Part 0)
  [Meta (Free 0)]; Call (Part 1) [Meta (Free 0)]]); (The_X, Meta (Free 3))] Done))) (Use
  (From_Truth (States 0)) [(Free 0, Term Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part 1)
  [Meta (Free 0)]]); (The_X, Meta (Free 2))] (Split (Tested true (Fits (Call (State_In 0) [Meta
  (Free 3); Term Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part 1) [Meta (Free 0)]]])
  (Exactly (Term (Tag_State 0) [])))) Done (Split (Tested true (Fits (Call (State_In 0) [Meta (Free
  3); Term Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part 1) [Meta (Free 0)]]]) (Exactly
  (Term (Tag_State 1) [])))) (Use (From_Known 42) [(Free 0, Term Tag_Label [Call (Part 0) [Meta
  (Free 0)]; Call (Part 1) [Meta (Free 0)]]); (Free 15, Meta (Free 3))] (Use (From_Known 25) [(Free
  10, Call (Part 0) [Meta (Free 1)]); (Free 11, Call (Part 1) [Meta (Free 1)]); (Free 6, Call
  (Rest_In 0) [Meta (Free 3); Term Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part 1) [Meta
  (Free 0)]]]); (Free 7, Meta (Free 2))] Done)) (Use (From_Truth (States 0)) [(Free 0, Term
  Tag_Label [Call (Part 0) [Meta (Free 0)]; Call (Part 1) [Meta (Free 0)]]); (The_X, Meta (Free
  3))] Done))))))) (Split (Tested true (Fits (Call (State_In 0) [Meta (Free 2); Meta (Free 0)])
  (Exactly (Term (Tag_State 0) [])))) (Split (Tested true (Fits (Call (State_In 0) [Meta (Free 3);
  Meta (Free 0)]) (Exactly (Term (Tag_State 0) [])))) Done (Split (Tested true (Fits (Call
  (State_In 0) [Meta (Free 3); Meta (Free 0)]) (Exactly (Term (Tag_State 1) [])))) Done (Use
  (From_Truth (States 0)) [(The_X, Meta (Free 3))] Done))) (Split (Tested true (Fits (Call
  (State_In 0) [Meta (Free 2); Meta (Free 0)]) (Exactly (Term (Tag_State 1) [])))) (Split (Tested
  true (Fits (Call (State_In 0) [Meta (Free 3); Meta (Free 0)]) (Exactly (Term (Tag_State 0) []))))
  Done (Split (Tested true (Fits (Call (State_In 0) [Meta (Free 3); Meta (Free 0)]) (Exactly (Term
  (Tag_State 1) [])))) Done (Use (From_Truth (States 0)) [(The_X, Meta (Free 3))] Done))) (Use
  (From_Truth (States 0)) [(The_X, Meta (Free 2))] (Split (Tested true (Fits (Call (State_In 0)
  [Meta (Free 3); Meta (Free 0)]) (Exactly (Term (Tag_State 0) [])))) Done (Split (Tested true
  (Fits (Call (State_In 0) [Meta (Free 3); Meta (Free 0)]) (Exactly (Term (Tag_State 1) [])))) Done
  (Use (From_Truth (States 0)) [(The_X, Meta (Free 3))] Done))))))) (Split (Tested true (Fits (Call
  (State_In 0) [Meta (Free 2); Meta (Free 0)]) (Exactly (Term (Tag_State 0) [])))) (Split (Tested
  true (Fits (Call (State_In 0) [Meta (Free 3); Meta (Free 0)]) (Exactly (Term (Tag_State 0) []))))
  Done (Split (Tested true (Fits (Call (State_In 0) [Meta (Free 3); Meta (Free 0)]) (Exactly (Term
  (Tag_State 1) [])))) Done (Use (From_Truth (States 0)) [(The_X, Meta (Free 3))] Done))) (Split
  (Tested true (Fits (Call (State_In 0) [Meta (Free 2); Meta (Free 0)]) (Exactly (Term (Tag_State
  1) [])))) (Split (Tested true (Fits (Call (State_In 0) [Meta (Free 3); Meta (Free 0)]) (Exactly
  (Term (Tag_State 0) [])))) Done (Split (Tested true (Fits (Call (State_In 0) [Meta (Free 3); Meta
  (Free 0)]) (Exactly (Term (Tag_State 1) [])))) Done (Use (From_Truth (States 0)) [(The_X, Meta
  (Free 3))] Done))) (Use (From_Truth (States 0)) [(The_X, Meta (Free 2))] (Split (Tested true
  (Fits (Call (State_In 0) [Meta (Free 3); Meta (Free 0)]) (Exactly (Term (Tag_State 0) [])))) Done
  (Split (Tested true (Fits (Call (State_In 0) [Meta (Free 3); Meta (Free 0)]) (Exactly (Term
  (Tag_State 1) [])))) Done (Use (From_Truth (States 0)) [(The_X, Meta (Free 3))] Done)))))))
  Done)))))]] : list argument).
(* a label in front respects ~ *)
Definition lemma_70 := (Respects [Tested true (Is Lab (Meta (Free 0)))] (Call Concat [Term
  (Tag_Head (Constructor 1)) [Meta (Free 0)]; Meta The_X]), [Build_argument [] [Split (Tested true
  (Fits (Meta (Free 0)) (Shaped Tag_Label [Whatever; Whatever]))) (Use (From_Known 26) [(Free 10,
  Call (Part 0) [Meta (Free 0)]); (Free 11, Call (Part 1) [Meta (Free 0)]); (Free 6, Meta
  (Value_Var 0))] Done) (Use (From_Truth (Roots Lab)) [(The_X, Meta (Free 0))] (Use (From_Known 27)
  [(Free 14, Term Tag_Variable [Term (Tag_Kind Lab) []; Call (Part 1) [Meta (Free 0)]]); (Free 6,
  Meta (Value_Var 0))] Done))]; Build_argument [] [Split (Tested true (Fits (Meta (Free 0)) (Shaped
  Tag_Label [Whatever; Whatever]))) (Use (From_Known 28) [(Free 10, Call (Part 0) [Meta (Free 0)]);
  (Free 11, Call (Part 1) [Meta (Free 0)]); (Free 6, Meta (Value_Var 0))] Done) (Use (From_Truth
  (Roots Lab)) [(The_X, Meta (Free 0))] (Use (From_Known 29) [(Free 14, Term Tag_Variable [Term
  (Tag_Kind Lab) []; Call (Part 1) [Meta (Free 0)]]); (Free 6, Meta (Value_Var 0))] Done))];
  Build_argument [] [Split (Tested true (Fits (Meta (Free 0)) (Shaped Tag_Label [Whatever;
  Whatever]))) (Use (From_Known 30) [(Free 10, Call (Part 0) [Meta (Free 0)]); (Free 11, Call (Part
  1) [Meta (Free 0)]); (Free 6, Meta (Value_Var 0)); (Free 7, Meta (Value_Var 1)); (Free 8, Meta
  (Value_Var 2))] Done) (Use (From_Truth (Roots Lab)) [(The_X, Meta (Free 0))] (Use (From_Known 31)
  [(Free 14, Term Tag_Variable [Term (Tag_Kind Lab) []; Call (Part 1) [Meta (Free 0)]]); (Free 6,
  Meta (Value_Var 0)); (Free 7, Meta (Value_Var 1)); (Free 8, Meta (Value_Var 2))] Done))];
  Build_argument [] [Split (Tested true (Fits (Meta (Free 0)) (Shaped Tag_Label [Whatever;
  Whatever]))) (Use (From_Known 32) [(Free 10, Call (Part 0) [Meta (Free 0)]); (Free 11, Call (Part
  1) [Meta (Free 0)]); (Free 12, Meta (Name_Var 0)); (Free 13, Meta (List_Var 0)); (Free 18, Meta
  (Name_Var 1)); (Free 19, Meta (List_Var 1))] Done) (Use (From_Truth (Roots Lab)) [(The_X, Meta
  (Free 0))] (Use (From_Known 33) [(Free 14, Term Tag_Variable [Term (Tag_Kind Lab) []; Call (Part
  1) [Meta (Free 0)]]); (Free 10, Meta (Name_Var 0)); (Free 11, Meta (List_Var 0)); (Free 12, Meta
  (Name_Var 1)); (Free 13, Meta (List_Var 1))] Done))]; Build_argument [] [Split (Tested true (Fits
  (Meta (Free 0)) (Shaped Tag_Label [Whatever; Whatever]))) (Use (From_Known 34) [(Free 10, Call
  (Part 0) [Meta (Free 0)]); (Free 11, Call (Part 1) [Meta (Free 0)]); (Free 6, Meta The_X); (Free
  7, Meta (Place 1)); (Free 8, Meta The_Y)] Done) (Use (From_Truth (Roots Lab)) [(The_X, Meta (Free
  0))] (Use (From_Known 35) [(Free 14, Term Tag_Variable [Term (Tag_Kind Lab) []; Call (Part 1)
  [Meta (Free 0)]]); (Free 6, Meta The_X); (Free 7, Meta (Place 1)); (Free 8, Meta The_Y)] Done))];
  Build_argument [] [Split (Tested true (Fits (Meta (Free 0)) (Shaped Tag_Label [Whatever;
  Whatever]))) (Use (From_Known 36) [(Free 10, Call (Part 0) [Meta (Free 0)]); (Free 11, Call (Part
  1) [Meta (Free 0)]); (Free 6, Meta (Place 0)); (Free 7, Meta The_X); (Free 8, Meta The_Y)] Done)
  (Use (From_Truth (Roots Lab)) [(The_X, Meta (Free 0))] (Use (From_Known 37) [(Free 14, Term
  Tag_Variable [Term (Tag_Kind Lab) []; Call (Part 1) [Meta (Free 0)]]); (Free 6, Meta (Place 0));
  (Free 7, Meta The_X); (Free 8, Meta The_Y)] Done))]] : list argument).
(* cancelling a label *)
Definition lemma_71 := (Clauses [[Tested true (Is Lab (Meta (Free 0))); Tested true (Is Lab (Meta
  (Free 1))); Tested true (Is Eff (Meta (Free 2))); Tested true (Is Eff (Meta (Free 3))); Tested
  true (Fits (Meta (Free 0)) (Exactly (Meta (Free 1)))); Tested true (Is Eff (Call Concat [Term
  (Tag_Head (Constructor 1)) [Meta (Free 0)]; Meta (Free 2)])); Tested true (Is Eff (Call Concat
  [Term (Tag_Head (Constructor 1)) [Meta (Free 1)]; Meta (Free 3)])); Alike true (Call Concat [Term
  (Tag_Head (Constructor 1)) [Meta (Free 0)]; Meta (Free 2)]) (Call Concat [Term (Tag_Head
  (Constructor 1)) [Meta (Free 1)]; Meta (Free 3)]); Alike false (Meta (Free 2)) (Meta (Free 3))]],
  [Build_argument [] [Use (From_Known 47) [(Free 3, Call Concat [Term (Tag_Head (Constructor 1))
  [Meta (Free 0)]; Meta (Free 3)])] (Use (From_Known 47) [(Free 2, Meta (Free 3)); (Free 3, Call
  Concat [Term (Tag_Head (Constructor 1)) [Meta (Free 0)]; Meta (Free 3)])] (Split (Tested true
  (Fits (Call (State_In 0) [Meta (Free 3); Meta (Free 1)]) (Exactly (Term (Tag_State 0) [])))) (Use
  (From_Known 24) [(Free 6, Meta (Free 2)); (Free 7, Meta (Free 3))] Done) (Split (Tested true
  (Fits (Call (State_In 0) [Meta (Free 3); Meta (Free 1)]) (Exactly (Term (Tag_State 1) [])))) (Use
  (From_Known 24) [(Free 6, Meta (Free 2)); (Free 7, Meta (Free 3))] Done) (Use (From_Truth (States
  0)) [(Free 0, Meta (Free 1)); (The_X, Meta (Free 3))] (Use (From_Known 24) [(Free 6, Meta (Free
  2)); (Free 7, Meta (Free 3))] Done)))))]] : list argument).
(* exchanging two labels *)
Definition lemma_72 := (Provides [Tested true (Is Lab (Meta (Free 0))); Tested true (Is Lab (Meta
  (Free 1))); Tested true (Is Eff (Meta (Free 2))); Tested true (Is Eff (Meta (Free 3))); Tested
  false (Fits (Meta (Free 0)) (Exactly (Meta (Free 1)))); Tested true (Is Eff (Call Concat [Term
  (Tag_Head (Constructor 1)) [Meta (Free 0)]; Meta (Free 2)])); Tested true (Is Eff (Call Concat
  [Term (Tag_Head (Constructor 1)) [Meta (Free 1)]; Meta (Free 3)])); Alike true (Call Concat [Term
  (Tag_Head (Constructor 1)) [Meta (Free 0)]; Meta (Free 2)]) (Call Concat [Term (Tag_Head
  (Constructor 1)) [Meta (Free 1)]; Meta (Free 3)])] [Alike true (Call Concat [Term (Tag_Head
  (Constructor 1)) [Meta (Free 0)]; Meta (Free 5)]) (Meta (Free 3)); Alike true (Call Concat [Term
  (Tag_Head (Constructor 1)) [Meta (Free 1)]; Meta (Free 5)]) (Meta (Free 2))], [Build_argument []
  [Use (From_Known 48) [(Free 0, Meta (Free 1)); (Free 1, Meta (Free 0)); (Free 2, Meta (Free 3));
  (Free 3, Meta (Free 2))] (Use (From_Known 48) [] (Split (Tested false (Is Eff (Call (Rest_In 0)
  [Meta (Free 2); Meta (Free 1)]))) Done (Use (From_Known 47) [(Free 2, Call (Rest_In 0) [Meta
  (Free 2); Meta (Free 1)])] (Split (Tested false (Is Eff (Call (Rest_In 0) [Meta (Free 3); Meta
  (Free 0)]))) Done (Use (From_Known 49) [(Free 0, Meta (Free 1)); (The_X, Call (Rest_In 0) [Meta
  (Free 3); Meta (Free 0)]); (The_Y, Call (Rest_In 0) [Meta (Free 2); Meta (Free 1)])] (Split
  (Alike false (Call Concat [Term (Tag_Head (Constructor 1)) [Meta (Free 1)]; Call (Rest_In 0)
  [Meta (Free 2); Meta (Free 1)]]) (Meta (Free 2))) (Split (Tested true (Fits (Meta (Free 1))
  (Shaped Tag_Label [Whatever; Whatever]))) (Split (Tested true (Fits (Meta (Free 0)) (Shaped
  Tag_Label [Whatever; Whatever]))) (Use (From_Known 38) [(Free 10, Call (Part 0) [Meta (Free 1)]);
  (Free 11, Call (Part 1) [Meta (Free 1)]); (Free 6, Call (Rest_In 0) [Meta (Free 2); Term
  Tag_Label [Call (Part 0) [Meta (Free 1)]; Call (Part 1) [Meta (Free 1)]]]); (Free 7, Meta (Free
  2)); (Free 8, Call (Rest_In 0) [Meta (Free 3); Term Tag_Label [Call (Part 0) [Meta (Free 0)];
  Call (Part 1) [Meta (Free 0)]]])] Done) (Use (From_Truth (Roots Lab)) [(The_X, Meta (Free 0))]
  (Use (From_Known 38) [(Free 10, Call (Part 0) [Meta (Free 1)]); (Free 11, Call (Part 1) [Meta
  (Free 1)]); (Free 6, Call (Rest_In 0) [Meta (Free 2); Term Tag_Label [Call (Part 0) [Meta (Free
  1)]; Call (Part 1) [Meta (Free 1)]]]); (Free 7, Meta (Free 2)); (Free 8, Call (Rest_In 0) [Meta
  (Free 3); Term Tag_Variable [Term (Tag_Kind Lab) []; Call (Part 1) [Meta (Free 0)]]])] Done)))
  (Use (From_Truth (Roots Lab)) [(The_X, Meta (Free 1))] (Split (Tested true (Fits (Meta (Free 0))
  (Shaped Tag_Label [Whatever; Whatever]))) (Use (From_Known 39) [(Free 14, Term Tag_Variable [Term
  (Tag_Kind Lab) []; Call (Part 1) [Meta (Free 1)]]); (Free 6, Call (Rest_In 0) [Meta (Free 2);
  Term Tag_Variable [Term (Tag_Kind Lab) []; Call (Part 1) [Meta (Free 1)]]]); (Free 7, Meta (Free
  2)); (Free 8, Call (Rest_In 0) [Meta (Free 3); Term Tag_Label [Call (Part 0) [Meta (Free 0)];
  Call (Part 1) [Meta (Free 0)]]])] Done) (Use (From_Truth (Roots Lab)) [(The_X, Meta (Free 0))]
  (Use (From_Known 39) [(Free 14, Term Tag_Variable [Term (Tag_Kind Lab) []; Call (Part 1) [Meta
  (Free 1)]]); (Free 6, Call (Rest_In 0) [Meta (Free 2); Term Tag_Variable [Term (Tag_Kind Lab) [];
  Call (Part 1) [Meta (Free 1)]]]); (Free 7, Meta (Free 2)); (Free 8, Call (Rest_In 0) [Meta (Free
  3); Term Tag_Variable [Term (Tag_Kind Lab) []; Call (Part 1) [Meta (Free 0)]]])] Done))))) (Use
  (From_Given 0) [(Free 5, Call (Rest_In 0) [Meta (Free 2); Meta (Free 1)])] Done)))))))]] : list
  argument).
Definition proof_on_removal := Build_logic_proof [model_25] [calculation_27; calculation_28;
  calculation_29; calculation_30; calculation_31; calculation_32; calculation_33; calculation_34;
  calculation_35; calculation_36; calculation_37; calculation_38; calculation_39; calculation_2;
  calculation_1; calculation_5; calculation_43; calculation_44; calculation_45; calculation_46;
  calculation_21; calculation_22; calculation_47; calculation_48; calculation_49; calculation_50;
  calculation_51; calculation_52; calculation_53; calculation_54; calculation_55; calculation_56;
  calculation_57; calculation_58; calculation_59; calculation_60; calculation_61; calculation_62;
  calculation_63] [lemma_40; lemma_64; lemma_65; lemma_66; lemma_67; lemma_68; lemma_69; lemma_70;
  lemma_71; lemma_72].

Lemma removal_holds : Removal file_presented.
Proof.
  apply (removal_by_proof _ proof_on_removal). by_computation.
Qed.

Definition model_73 := (Build_automaton 2 [0; 1] [Tested true (Is Lab (Meta (Free 0))); Tested true
  (Is Lab (Meta (Free 1))); Tested true (Fits (Meta (Free 0)) (Shaped Tag_Label [Whatever;
  Whatever])); Tested true (Fits (Meta (Free 1)) (Shaped Tag_Label [Whatever; Whatever])); Tested
  true (Fits (Call (Part 0) [Meta (Free 0)]) (Exactly (Call (Part 0) [Meta (Free 1)]))); Tested
  false (Fits (Meta (Free 0)) (Exactly (Meta (Free 1))))] [Rows (Build_rows [2] []); If_Passed
  (Fits (Meta (Place 0)) (Exactly (Meta (Free 0)))) (Rows (Build_rows [1] [])) (If_Passed (Fits
  (Meta (Place 0)) (Shaped Tag_Label [Whatever; Whatever])) (If_Passed (Fits (Call (Part 0) [Meta
  (Place 0)]) (Exactly (Call (Part 0) [Meta (Free 0)]))) (Rows (Build_rows [0] [])) (Rows
  (Build_rows [2] []))) (Rows (Build_rows [0] []))); Rows (Build_rows [0; 0; 0; 1; 1; 1; 0; 1; 2]
  [])] (Rows (Build_rows [0] [])), [Done; Done; Done; Split (Tested true (Fits (Term Tag_Label
  [Meta (Name_Var 0); Meta (List_Var 0)]) (Exactly (Term Tag_Label [Call (Part 0) [Meta (Free 1)];
  Call (Part 1) [Meta (Free 0)]])))) Done (Split (Tested true (Fits (Meta (Name_Var 0)) (Exactly
  (Call (Part 0) [Meta (Free 1)])))) Done (Split (Tested true (Fits (Term Tag_Label [Meta (Name_Var
  1); Meta (List_Var 1)]) (Exactly (Term Tag_Label [Call (Part 0) [Meta (Free 1)]; Call (Part 1)
  [Meta (Free 0)]])))) Done (Split (Tested true (Fits (Meta (Name_Var 1)) (Exactly (Call (Part 0)
  [Meta (Free 1)])))) Done Done)))] : list script).
(* uniqueness *)
Definition lemma_74 := (Clauses [[Tested true (Is Lab (Meta (Free 0))); Tested true (Is Lab (Meta
  (Free 1))); Tested true (Is Eff (Meta (Free 2))); Tested true (Is Eff (Meta (Free 3))); Tested
  true (Fits (Meta (Free 0)) (Shaped Tag_Label [Whatever; Whatever])); Tested true (Fits (Meta
  (Free 1)) (Shaped Tag_Label [Whatever; Whatever])); Tested true (Fits (Call (Part 0) [Meta (Free
  0)]) (Exactly (Call (Part 0) [Meta (Free 1)]))); Tested false (Fits (Meta (Free 0)) (Exactly
  (Meta (Free 1)))); Tested true (Is Eff (Call Concat [Term (Tag_Head (Constructor 1)) [Meta (Free
  0)]; Meta (Free 2)])); Tested true (Is Eff (Call Concat [Term (Tag_Head (Constructor 1)) [Meta
  (Free 1)]; Meta (Free 3)])); Alike true (Call Concat [Term (Tag_Head (Constructor 1)) [Meta (Free
  0)]; Meta (Free 2)]) (Call Concat [Term (Tag_Head (Constructor 1)) [Meta (Free 1)]; Meta (Free
  3)])]], [Build_argument [] [Use (From_Known 0) [(The_X, Call Concat [Term (Tag_Head (Constructor
  1)) [Meta (Free 0)]; Meta (Free 2)]); (The_Y, Call Concat [Term (Tag_Head (Constructor 1)) [Meta
  (Free 1)]; Meta (Free 3)])] (Split (Tested true (Fits (Call (State_In 0) [Meta (Free 2); Term
  Tag_Label [Call (Part 0) [Meta (Free 1)]; Call (Part 1) [Meta (Free 0)]]; Term Tag_Label [Call
  (Part 0) [Meta (Free 1)]; Call (Part 1) [Meta (Free 1)]]]) (Exactly (Term (Tag_State 0) []))))
  (Split (Tested true (Fits (Call (State_In 0) [Meta (Free 3); Term Tag_Label [Call (Part 0) [Meta
  (Free 1)]; Call (Part 1) [Meta (Free 0)]]; Term Tag_Label [Call (Part 0) [Meta (Free 1)]; Call
  (Part 1) [Meta (Free 1)]]]) (Exactly (Term (Tag_State 0) [])))) Done (Split (Tested true (Fits
  (Call (State_In 0) [Meta (Free 3); Term Tag_Label [Call (Part 0) [Meta (Free 1)]; Call (Part 1)
  [Meta (Free 0)]]; Term Tag_Label [Call (Part 0) [Meta (Free 1)]; Call (Part 1) [Meta (Free 1)]]])
  (Exactly (Term (Tag_State 1) [])))) Done (Use (From_Truth (States 0)) [(Free 0, Term Tag_Label
  [Call (Part 0) [Meta (Free 1)]; Call (Part 1) [Meta (Free 0)]]); (Free 1, Term Tag_Label [Call
  (Part 0) [Meta (Free 1)]; Call (Part 1) [Meta (Free 1)]]); (The_X, Meta (Free 3))] Done))) (Split
  (Tested true (Fits (Call (State_In 0) [Meta (Free 2); Term Tag_Label [Call (Part 0) [Meta (Free
  1)]; Call (Part 1) [Meta (Free 0)]]; Term Tag_Label [Call (Part 0) [Meta (Free 1)]; Call (Part 1)
  [Meta (Free 1)]]]) (Exactly (Term (Tag_State 1) [])))) (Split (Tested true (Fits (Call (State_In
  0) [Meta (Free 3); Term Tag_Label [Call (Part 0) [Meta (Free 1)]; Call (Part 1) [Meta (Free 0)]];
  Term Tag_Label [Call (Part 0) [Meta (Free 1)]; Call (Part 1) [Meta (Free 1)]]]) (Exactly (Term
  (Tag_State 0) [])))) Done (Split (Tested true (Fits (Call (State_In 0) [Meta (Free 3); Term
  Tag_Label [Call (Part 0) [Meta (Free 1)]; Call (Part 1) [Meta (Free 0)]]; Term Tag_Label [Call
  (Part 0) [Meta (Free 1)]; Call (Part 1) [Meta (Free 1)]]]) (Exactly (Term (Tag_State 1) []))))
  Done (Use (From_Truth (States 0)) [(Free 0, Term Tag_Label [Call (Part 0) [Meta (Free 1)]; Call
  (Part 1) [Meta (Free 0)]]); (Free 1, Term Tag_Label [Call (Part 0) [Meta (Free 1)]; Call (Part 1)
  [Meta (Free 1)]]); (The_X, Meta (Free 3))] Done))) (Use (From_Truth (States 0)) [(Free 0, Term
  Tag_Label [Call (Part 0) [Meta (Free 1)]; Call (Part 1) [Meta (Free 0)]]); (Free 1, Term
  Tag_Label [Call (Part 0) [Meta (Free 1)]; Call (Part 1) [Meta (Free 1)]]); (The_X, Meta (Free
  2))] (Split (Tested true (Fits (Call (State_In 0) [Meta (Free 3); Term Tag_Label [Call (Part 0)
  [Meta (Free 1)]; Call (Part 1) [Meta (Free 0)]]; Term Tag_Label [Call (Part 0) [Meta (Free 1)];
  Call (Part 1) [Meta (Free 1)]]]) (Exactly (Term (Tag_State 0) [])))) Done (Split (Tested true
  (Fits (Call (State_In 0) [Meta (Free 3); Term Tag_Label [Call (Part 0) [Meta (Free 1)]; Call
  (Part 1) [Meta (Free 0)]]; Term Tag_Label [Call (Part 0) [Meta (Free 1)]; Call (Part 1) [Meta
  (Free 1)]]]) (Exactly (Term (Tag_State 1) [])))) Done (Use (From_Truth (States 0)) [(Free 0, Term
  Tag_Label [Call (Part 0) [Meta (Free 1)]; Call (Part 1) [Meta (Free 0)]]); (Free 1, Term
  Tag_Label [Call (Part 0) [Meta (Free 1)]; Call (Part 1) [Meta (Free 1)]]); (The_X, Meta (Free
  3))] Done))))))]] : list argument).
Definition proof_on_uniqueness := Build_logic_proof [model_73] [] [lemma_74].

Lemma uniqueness_holds : Uniqueness file_presented.
Proof.
  apply (uniqueness_by_proof _ proof_on_uniqueness). by_computation.
Qed.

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
Proof. apply (invariant_suffices described core_invariant). by_computation. Qed.

Lemma lift_safe : safe effects any_language Lift.
Proof. apply (invariant_suffices described core_invariant). by_computation. Qed.

(* no rule changes the order in which an effect has L and the other labels of its name *)
Definition erasure_invariant : query for_call := Answer (By_Stack {| has_wrong := true; has_skip :=
  false; has_endless := false |} [Answer []; When (Equal (its_name The_Call) (its_name (The_Value
  0))) (When (Equal (its_arguments The_Call) (its_arguments (The_Value 0))) (Answer [Letter Right])
  (Answer [Letter Wrong])) (Answer []); Answer [Argument 0; Argument 1]]).

Lemma erasure_safe : safe effects any_language Erasure.
Proof. apply (invariant_suffices described erasure_invariant). by_computation. Qed.

Lemma lift_erasure_safe : safe effects any_language LiftErasure.
Proof. apply (invariant_suffices described erasure_invariant). by_computation. Qed.
End Evidence.

Module Surface.
Import Typelikes Algebra Calculus Statements Theory Evidence.

(* All labels and effects of the file's language. *)
Definition label : Set := Member file_presented Lab.
Definition eff : Set := Member file_presented Eff.
Definition equiv : eff -> eff -> Prop := equivalent file_presented.
Definition empty : eff := the_empty file_presented.
Definition single : label -> eff := the_single file_presented.
Definition concat : eff -> eff -> option eff := the_concat file_presented.
Definition same_name : label -> label -> Prop := Statements.same_name file_presented.
Definition sublabel : label -> label -> bool := the_order file_presented.

Lemma equiv_refl a : equiv a a.
Proof. apply By_Reflexivity. Qed.
Lemma equiv_sym a b : equiv a b -> equiv b a.
Proof. apply By_Symmetry. Qed.
Lemma equiv_trans a b c : equiv a b -> equiv b c -> equiv a c.
Proof. apply By_Transitivity. Qed.

Definition bind {A B} (x : option A) (f : A -> option B) :=
  match x with Some a => f a | None => None end.

(* a is a subeffect of b. *)
Definition below a b := exists c e, concat a c = Some e /\ equiv e b.

Fixpoint prefix (ls : list label) (e : eff) : option eff :=
  match ls with
  | [] => Some e
  | l :: rest => match prefix rest e with Some t => concat (single l) t | None => None end
  end.

Definition agree (x y : option eff) : Prop :=
  match x, y with Some a, Some b => equiv a b | None, None => True | _, _ => False end.

Definition Unit := forall a, agree (concat a empty) (Some a) /\ agree (concat empty a) (Some a).

Definition Associativity := forall a b c,
  agree (bind (concat a b) (fun x => concat x c)) (bind (concat b c) (concat a)).

Definition Congruence := forall a b c,
  equiv a b -> agree (concat a c) (concat b c) /\ agree (concat c a) (concat c b).

Definition Substitution : Prop := @Statements.Substitution effects file_language file_presented.

Definition Nonempty := forall L, ~ below (single L) empty.

Definition Preservation := forall L M e e' m,
  below (single L) e -> concat (single M) e' = Some m -> equiv m e -> L <> M ->
  below (single L) e'.

Definition Removal := forall L ls e1 e2 a b,
  ~ In L ls -> concat (single L) e1 = Some a -> prefix (ls ++ [L]) e2 = Some b -> equiv a b ->
  exists c, prefix ls e2 = Some c /\ equiv e1 c.

Definition Uniqueness := forall L M e,
  same_name L M -> below (single L) e -> below (single M) e -> L = M.

(* The scope's labels and variables. *)
Definition Exc : label := file_member Lab (named Label_Exc []) eq_refl.
Definition Choice : label := file_member Lab (named Label_Choice []) eq_refl.
Definition Writer_Int : label := file_member Lab (named Label_Writer [Apply (Data Type_Int) []])
  eq_refl.
Definition Writer_Bool : label := file_member Lab (named Label_Writer [Apply (Data Type_Bool) []])
  eq_refl.
Definition ι1 : label := file_member Lab (Var Lab Variable_ι1) eq_refl.
Definition ρ1 : eff := file_member Eff (Var Eff Variable_ρ1) eq_refl.
Definition ρ2 : eff := file_member Eff (Var Eff Variable_ρ2) eq_refl.
End Surface.
Include Surface.

Theorem unit : Unit.
Proof. exact Evidence.unit_holds. Qed.

Theorem associativity : Associativity.
Proof. exact Evidence.associativity_holds. Qed.

Theorem congruence : Congruence.
Proof. exact Evidence.congruence_holds. Qed.

Theorem substitution : Substitution.
Proof. exact Evidence.substitution_holds. Qed.

Theorem nonempty : Nonempty.
Proof. exact Evidence.nonempty_holds. Qed.

Theorem preservation : Preservation.
Proof. exact Evidence.preservation_holds. Qed.

Theorem removal : Removal.
Proof. exact Evidence.removal_holds. Qed.

Theorem uniqueness : Uniqueness.
Proof. exact Evidence.uniqueness_holds. Qed.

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
Print Assumptions substitution.
Print Assumptions nonempty.
Print Assumptions preservation.
Print Assumptions removal.
Print Assumptions uniqueness.
Print Assumptions core_safe.
Print Assumptions lift_safe.
Print Assumptions erasure_safe.
Print Assumptions lift_erasure_safe.
