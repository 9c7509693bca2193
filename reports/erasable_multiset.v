(* Erasable multisets: Only labels of different names swap; repetition counts.

   Written by eacheck for Coq 8.16. The theorems cover effects of every size over the scope's labels
   Exc, Choice, Writer Int, Writer Bool and ι1, with the effect variables ρ1 and ρ2. Where eacheck
   says `for any labels`, the step from these to all others is not checked here.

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

(* All that follows is proof, which Coq checks. The theorems are at the end. *)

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
