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
