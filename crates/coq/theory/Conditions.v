(* The paper's laws and safety conditions, and its theorem that they make a setting safe. *)
From Coq Require Import List Bool Arith.
From Eacheck Require Import Settings Typelikes Calculus Nests Substitution Kinding Soundness.
Import ListNotations.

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
