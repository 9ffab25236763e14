# Nondeterministic: a word twice in a row. It copies a first half, and guesses where that ends.
tm v1
alphabet: a b
start: copy
accept: done

copy    a _ -> copy    a a R R
copy    b _ -> copy    b b R R
copy    a _ -> rewind  a _ S L
copy    b _ -> rewind  b _ S L
rewind  * * -> rewind  * * S L
rewind  * _ -> compare * _ S R
compare a a -> compare a a R R
compare b b -> compare b b R R
compare _ _ -> done    _ _ S S
