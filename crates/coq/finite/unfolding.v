Lemma bind_ext (x y : option eff) (f g : eff -> option eff) : x = y -> (forall e, f e = g e) -> bind x f = bind y g.
Proof. intros ->. now destruct y; cbn. Qed.

Lemma cases_are_smaller f g a b :
  (forall x y, smaller (x, y) (a, b) -> f x y = g x y) -> concat_cases f a b = concat_cases g a b.
Proof.
  intros H. apply (f_equal first_case). repeat apply (f_equal2 cons); try reflexivity;
    repeat (match goal with |- context [match ?x with _ => _ end] => is_var x; destruct x end; try reflexivity);
    lazymatch goal with |- Some _ = _ => apply (f_equal Some) | |- provided ?t _ = _ => apply (f_equal (provided t)) end;
    repeat (lazymatch goal with |- bind _ _ = _ => apply bind_ext; [|intros ?] end); try reflexivity;
    apply H; unfold smaller, major, minor; cbn; lia.
Qed.

Lemma concat_equation a b : concat a b = concat_cases concat a b.
Proof.
  unfold concat at 1. rewrite Fix_eq.
  - apply cases_are_smaller. intros x y H. now destruct (smaller_dec (x, y) (a, b)).
  - intros p f g H. apply cases_are_smaller. intros x y _. destruct (smaller_dec (x, y) p); auto.
Qed.
