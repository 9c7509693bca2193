(* Induction on typelikes and on their kinding, and how substitutions compose. *)
From Coq Require Import List Bool Arith Lia.
From Eacheck Require Import Settings Typelikes Calculus.
Import ListNotations.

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
