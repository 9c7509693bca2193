(* The presentation of an algebra that has an outline. Its functions compute. *)
From Coq Require Import List Bool Arith Eqdep_dec.
From Eacheck Require Import Typelikes Calculus Statements Nests Membership Solver Templates Checker.
From Eacheck Require Import Facts Datums Terms Shapes Schemas Joining Worlds.
Import ListNotations.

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
