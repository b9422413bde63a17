response: G ({send} -> F delivered);
cause: G (delivered -> Y (arrived & (pending S Y {send})));
nested: AG E (F G pending & G F lost) & !F[1,2] delivered;
assumed: (G F {lose} -> G F {pass}) & G F pending & G F !lost -> G F delivered;
