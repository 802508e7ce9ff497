// The .sim language, after preprocessing.
//
// The grammar accepts a little more than the language (pointers, unions, a declaration of any kind anywhere), so that
// the checker can say what to write instead. Where a free word such as 'after' could be syntax or a name, the earlier
// alternative, which is the syntax, wins.
grammar Sim;

// The lexer does not know these. compiler/syntax/type_names.cpp finds the identifiers that name types, and those of generic
// entities, messages and functions that are followed by types.
// compiler/syntax/parser.cpp marks an 'st' that can only begin a guard.
tokens { TypeName, GenericName, SureGuard }

// ---------------------------------------------------------------- Declarations

topLevel : entityDefinition | externEntity | declaration | ';' ;

entityDefinition
  : 'entity' typedName '{' (entityParameter (',' entityParameter)*)? '}' declaration* entityBase? block ;
entityParameter : defaulted | name ;
entityBase : 'extends' typedName braced?? ;  // a lone '{}' is the body
externEntity : 'extern' 'entity' typedName ('{' (entityParameter (',' entityParameter)*)? '}')? ';' ;

declaration : qualifier* type 'const'? (function | (variable (',' variable)*)? ';') ;
qualifier
  : 'const' | 'typedef' | 'extern' | 'static' | 'inline' | 'register' | 'auto' | 'volatile' | 'param' | 'shared' ;

function : stars+='*'* reference='&'? typedName '(' (defaulted (',' defaulted)*)? ')' 'const'? (block | ';') ;
defaulted : parameter ('=' initializer)? ;
parameter : qualifier* type 'const'? stars+='*'* reference='&'? anyName? dimension* ;
variable : stars+='*'* reference='&'? anyName dimension* ('=' initializer | braced | '(' arguments ')')? ;
dimension : '[' assignment? ']' ;

type
  : basicWord+
  | word=('clocktype' | 'ename' | 'e_name' | 'event_id' | 'string' | 'auto')
  | word=('vector' | 'deque' | 'map') typeArguments
  | word=TypeName typeArguments?
  | recordType
  | enumType
  | messageType
  ;
basicWord : 'void' | 'bool' | '_Bool' | 'char' | 'short' | 'int' | 'long' | 'float' | 'double' | 'signed' | 'unsigned' ;
typeArguments : '<' typeName (',' typeName)* '>' ;
typeName : 'const'? type stars+='*'* dimension* ;
recordType : word=('struct' | 'union') (anyName typeArguments? members? | members) ;
messageType : probe='probe'? 'message' typedName members? ;
members : '{' (declaration | ';')* '}' ;
enumType : 'enum' (scoped='struct' anyName enumerators | anyName enumerators? | enumerators) ;
enumerators : '{' enumerator (',' enumerator)* ','? '}' ;
enumerator : anyName ('=' conditional)? ;

initializer : braced | assignment ;
braced : '{' (element (',' element)* ','?)? '}' ;
element : (('.' anyName | '[' conditional ']') '=')? initializer ;

// ---------------------------------------------------------------- Statements

// A label is not a statement that holds another: a long run of 'case' labels would take cubic time to parse.
block : '{' blockItem* '}' ;
blockItem : label | statement ;
body : label* statement ;
label : ('case' conditional | 'default' | name) ':' ;

statement
  : block                                                                           # blockStatement
  | 'if' '(' expression ')' body ('else' body)?                                     # ifStatement
  | 'while' '(' expression ')' body                                                 # whileStatement
  | 'do' body 'while' '(' expression ')' ';'                                        # doStatement
  | 'for' '(' parameter ':' initializer ')' body                                    # rangeStatement
  | 'for' '(' (declaration | first=expression? ';') test=expression? ';' (step (',' step)*)? ')' body
                                                                                    # forStatement
  | 'switch' '(' expression ')' body                                                # switchStatement
  | 'goto' name ';'                                                                 # gotoStatement
  | word=('break' | 'continue' | 'forward') ';'                                     # jumpStatement
  | 'return' (braced | expression)? ';'                                             # returnStatement
  | 'hold' '(' expression ')' ';'                                                   # holdStatement
  | 'wait' expression? 'until' (branch | '{' declaration* branch ('or' branch)* '}')  # waitStatement
  | 'wait' expression ';'                                                           # holdStatement
  | word=('prehandler' | 'posthandler') condition body                              # handlerSection
  | 'finalize' block                                                                # finalizeSection
  | 'warp' '{' warpRule* '}'                                                        # warpSection
  | 'trace' level=conditional ('when' test=expression)? ';'                         # traceStatement
  | declaration                                                                     # declarationStatement
  | expression? ';'                                                                 # expressionStatement
  ;

step : hold='hold' '(' expression ')' | assignment ;
branch : condition ('and' condition)* body ;
condition : (name '=')? word=('mtype' | 'ctype') '(' typedName ')' (ranker guard? | guard ranker?)? ;
ranker : word=('max' | 'min') anyName ;
guard : (SureGuard | 'st') '(' expression ')' ;
warpRule : 'or'? condition ('in' '(' assignment ',' assignment ')')? body ;

// ---------------------------------------------------------------- Expressions

expression : assignment (',' assignment)* ;
assignment
  : conditional (op=('=' | '+=' | '-=' | '*=' | '/=' | '%=' | '<<=' | '>>=' | '&=' | '^=' | '|=') initializer)? ;
conditional : binary ('?' expression ':' conditional)? ;

// compiler/syntax/tree_builder.cpp applies C's precedence. With a rule or an alternative for each level, parsing is slower.
binary
  : unary (ops+=('*' | '/' | '%' | '+' | '-' | '<<' | '>>' | '<' | '>' | '<=' | '>=' | '==' | '!=' | '&' | '^' | '|'
                | '&&' | '||') unary)*
  ;

unary
  : op=('++' | '--' | '+' | '-' | '!' | '~' | '*' | '&') unary                      # prefixUnary
  | 'sizeof' ('(' typeName ')' | unary)                                             # sizeofUnary
  | '(' typeName ')' unary                                                          # castUnary
  | 'new' typedName braced (word=('at' | 'near') conditional)?                      # newUnary
  | 'invoke' to=conditional 'with' typedName (braced | '=' copy=conditional)? ('after' delay=conditional)?
                                                                                    # invokeUnary
  | primary suffix*                                                                 # postfixUnary
  ;

// No two alternatives begin alike, which keeps every prediction that reaches this rule small.
primary
  : literal=(Number | Character | 'self')
  | Text+
  | 'msg' '.' typedName
  | name
  | genericName
  | '(' (expression ')' | typeName ')' braced)
  | (TypeName | 'vector' | 'deque' | 'map') (':' ':' anyName | typeArguments? (braced | '(' arguments? ')'))
  ;

suffix
  : op='[' expression ']'
  | op='(' arguments? ')'
  | op=('.' | '->') typedName
  | op=('++' | '--')
  ;
arguments : initializer (',' initializer)* ;

name
  : Identifier
  | 'after' | 'and' | 'at' | 'extends' | 'finalize' | 'forward' | 'in' | 'max' | 'min' | 'near' | 'or' | 'param'
  | 'posthandler' | 'prehandler' | 'probe' | 'shared' | 'st' | 'trace' | 'until' | 'warp' | 'when' | 'with'
  ;

// Fields, entities and messages have name spaces of their own.
anyName : name | TypeName ;

// With a token of its own, since an optional part at the end of an expression is slow to predict.
genericName : GenericName typeArguments ;
typedName : anyName | genericName ;

// ---------------------------------------------------------------- Tokens

Identifier : [a-zA-Z_] [a-zA-Z_0-9]* ;
Number : '.'? [0-9] ([eEpP] [+-] | [a-zA-Z_0-9.])* ;
Character : '\'' (~['\\\r\n] | Escape)* '\'' ;
Text : '"' (~["\\\r\n] | Escape)* '"' ;
fragment Escape : '\\' ('\r\n' | .) ;

// For the preprocessor.
Hash : '#' ;
Paste : '##' ;
Ellipsis : '...' ;
Newline : '\r'? '\n' ;

Space : ([ \t\f\r\u000B] | '\\' '\r'? '\n')+ -> skip ;
LineComment : '//' ('\\' '\r'? '\n' | ~[\n])* -> skip ;
BlockComment : '/*' CommentText '*'+ '/' -> skip ;
fragment CommentText : (~[*] | '*'+ ~[*/])* ;

// Mistakes, which are reported only if the preprocessor lets them through.
OpenComment : '/*' CommentText '*'* EOF ;
OpenText : '"' (~["\\\r\n] | Escape)* ;
Stray : [\u007F]+ | . ;
