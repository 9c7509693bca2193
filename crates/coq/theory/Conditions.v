(* The paper's theorem that its laws and safety conditions make a setting safe. *)
From Coq Require Import List Bool Arith.
From Eacheck Require Import Settings Typelikes Calculus Statements Nests Substitution Kinding.
From Eacheck Require Import Soundness Labels.
Import ListNotations.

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
