# A busy-beaver candidate with three states.
1RB1LA_1LA0RC_1RZ0RB
