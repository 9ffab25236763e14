# Two tapes: it copies the word, goes back on the first, and compares the two in opposite directions.
tm v1
alphabet: a b
start: copy
accept: done

copy    a _ -> copy    a a R R
copy    b _ -> copy    b b R R
copy    _ _ -> rewind  _ _ L S
rewind  * _ -> rewind  * _ L S
rewind  _ _ -> compare _ _ R L
compare a a -> compare a a R L
compare b b -> compare b b R L
compare _ _ -> done    _ _ S S
