// The message language. One token of look-ahead decides every choice, so an error can say just what was expected.
grammar Amsl;

file : ('module' NAME)? importing* declaration* EOF ;

importing : 'import' (NAME (',' NAME)* 'from')? TEXT ;

declaration
    : 'record' name=NAME parameters? 'with' field* 'end'                      # record
    | 'message' name=NAME 'with' field* 'end'                                 # message
    | 'union' name=NAME parameters? 'tagged' use 'of' option+ 'end'           # union
    | 'enum' name=NAME 'of' use 'with' constant+ 'end'                        # enumeration
    | 'type' name=NAME 'is' use                                               # typeAlias
    | 'codec' name=NAME 'is' use                                              # codecAlias
    | 'default' name=NAME 'as' use                                            # defaultCodec
    | 'extension' kind=('codec' | 'type') name=NAME parameters? 'of' use      # extension
    ;

parameters : '(' id (',' id)* ')' ;
field      : strict='strict'? id 'is' type=use ('as' codec=use)? ;
option     : expression ('weight' INT)? 'tags' field ;
constant   : id 'as' expression ;
use        : NAME ('(' argument (',' argument)* ')')? ;
argument   : id '=' (use | expression) ;

expression : term ('if' term 'else' expression)? ;

term
    : term '.' id                                                             # member
    | <assoc=right> term op='^' term                                          # binary
    | op=('-' | '!') term                                                     # unary
    | term op=('*' | '//' | '%') term                                         # binary
    | term op=('+' | '-') term                                                # binary
    | term op=('==' | '!=' | '<' | '<=' | '>' | '>=') term                    # binary
    | term op='and' term                                                      # binary
    | term op='or' term                                                       # binary
    | '(' expression ')'                                                      # group
    | value=(INT | TEXT | BITS | REGEX | 'true' | 'false' | 'null')           # literal
    | id                                                                      # reference
    ;

id : ID | 'type' | 'message' | 'weight' | 'tags' | 'from' ;

BITS    : 'b' [01]+ | [bx] '\'' ~['\n]* '\'' ;
INT     : [0-9]+ | '0x' [0-9a-fA-F]+ ;
TEXT    : '\'' ~['\n]* '\'' | '"' ('\\' ~'\n' | ~["\\\n])* '"' ;
REGEX   : '/' ('\\' ~'\n' | ~[/\\\n])+ '/' 'i'? ;
NAME    : [A-Z] [A-Za-z0-9_]* ;
ID      : [a-z_] [A-Za-z0-9_]* ;
COMMENT : '#' ~'\n'* -> skip ;
SPACE   : [ \t\n\f\u00A0]+ -> skip ;
OTHER   : . ;
