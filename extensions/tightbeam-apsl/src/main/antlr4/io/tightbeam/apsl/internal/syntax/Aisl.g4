// The interaction language.
grammar Aisl;

file : ('module' NAME)? importing* actor+ EOF ;

importing : 'import' (NAME (',' NAME)* 'from')? TEXT ;

actor    : 'actor' NAME 'with' ignoring* declared+ 'end' ;
ignoring : 'ignore' NAME (',' NAME)* ;
declared : init='init'? 'state' NAME 'where' event* 'end' ;
event    : ('on' trigger=(NAME | 'invalid') | trigger='anytime' | trigger='otherwise') branch ('or' branch)* ;
branch   : 'do' ('send' sent+=NAME)* ('next' target=NAME | target='continue' | target='quit') ;

TEXT    : '\'' ~['\n]* '\'' | '"' ('\\' ~'\n' | ~["\\\n])* '"' ;
NAME    : [A-Z] [A-Za-z0-9_]* ;
ID      : [a-z_] [A-Za-z0-9_]* ;
COMMENT : '#' ~'\n'* -> skip ;
SPACE   : [ \t\n\f\u00A0]+ -> skip ;
OTHER   : . ;
