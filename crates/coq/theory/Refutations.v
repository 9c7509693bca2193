(* A counterexample is an instance of a law or a condition whose premises are derived, and whose
   conclusion a proof refutes. *)
From Coq Require Import List Bool Arith.
From Eacheck Require Import Typelikes Calculus Statements Nests Kinding KindCheck Membership.
From Eacheck Require Import Conditions.
From Eacheck Require Import Datums Terms Schemas Worlds Truths Lemmas Presenting Laws.
Import ListNotations.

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
