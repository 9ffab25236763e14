/* Sums and comparisons. The declarations make the rules unambiguous. */
%{
#include <stdio.h>
%}
%token NUM "number"
%token POWER "**"
%nonassoc '<'
%left '+' '-'
%left '*'
%precedence NEGATIVE
%right "**"
%%
exp : NUM
    | exp '<' exp             { $$ = $1 < $3; }
    | exp '+' exp             { $$ = $1 + $3; }
    | exp '-' exp             { $$ = $1 - $3; }
    | exp '*' exp             { $$ = $1 * $3; }
    | '-' exp %prec NEGATIVE  { $$ = -$2; }
    | exp "**" exp            { $$ = pow($1, $3); }
    | '(' exp ')'             { $$ = $2; }
    ;
