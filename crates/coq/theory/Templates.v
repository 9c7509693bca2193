(* The rules and the cases of concat as data, so that a checker can read them. *)
From Coq Require Import List Bool Arith.
From Eacheck Require Import Typelikes Calculus Nests Substitution Patterns.
Import ListNotations.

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
