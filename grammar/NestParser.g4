// The syntax of Nest; docs/language.md gives the meaning.
//
// The actions build trees while parsing (src/nest/program_builder.hpp), and each looks at the token just
// matched. Without them this is a plain grammar, which the tests and the benchmark run in ANTLR's stock way.
//
// One token decides everything but `else` and a `;` that may be the last of its list. `ParserBase::predict`
// settles those three decisions, and must learn of any other that is added.
parser grammar NestParser;

options { tokenVocab = NestLexer; superClass = ParserBase; }

// The NAME `shared`, where a declaration may start and a name follows. `mark_shared` sees to that.
tokens { SHARED }

program
  : {mark_shared();} (declaration SEMICOLON? {mark_shared();})*
    {build->begin_main(); skip_strays();} statements? EOF {build->end_main();}
  ;

declaration
  : PROC NAME {build->begin_procedure(false);} OPEN (parameter (COMMA parameter)*)? CLOSE
    block {build->end_procedure();}
  | PROCESS NAME {build->begin_procedure(true);} block {build->end_procedure();}
  | CHANNEL NAME {build->channel(false);} (COMMA NAME {build->channel(false);})*
  | RENDEZVOUS NAME {build->channel(true);} (COMMA NAME {build->channel(true);})*
  | SHARED NAME {build->shared();} (COMMA NAME {build->shared();})*
  ;

parameter : NAME {build->parameter();} ;

statements : statement (SEMICOLON statement)* SEMICOLON? ;

statement
  : NAME {build->start_named();} named
  | SKIP_ {build->start(); build->simple("skip");}
  | READ {build->start();} NAME {build->target(); build->simple("read");}
  | WRITE {build->start();} expression {build->value(); build->simple("write");}
  | LEAVE {build->start();} NAME {build->leave();}
  | GOTO {build->start();} NAME {build->go_to();}
  | RETURN {build->start();} (expression {build->value();})? {build->leave_procedure();}
  | SEND {build->start();} expression {build->communicate(Role::send);}
    (COMMA expression {build->value();})? {build->simple("send");}
  | RECEIVE {build->start();} expression {build->communicate(Role::receive);}
    (COMMA NAME {build->target();})? {build->simple("receive");}
  | block
  | ifStatement
  | caseStatement
  | whileStatement
  | untilStatement
  | forStatement
  ;

// What may follow a name at the start of a statement.
named
  : COLON {build->label();} statement
  | ASSIGN {build->held_target();} expression {build->value(); build->simple("assign");}
  | index ASSIGN expression {build->value(); build->simple("store");}
  | arguments {build->value(); build->simple("call");}
  ;

block : BEGIN {build->begin_block(); skip_strays();} statements? END {build->end();} ;

ifStatement
  : IF {build->start();} expression {build->begin_if();} THEN statement
    (ELSE {build->last_arm();} statement)? {build->end();}
  ;

caseStatement
  : CASE {build->start();} expression {build->begin_case();} OF arm (SEMICOLON arm)* SEMICOLON? END
    {build->end_case();}
  ;

// The builder refuses an arm after `otherwise`.
arm
  : WHEN {build->arm();} selector (COMMA selector)* THEN statement
  | OTHERWISE {build->arm(); build->last_arm();} statement
  ;

selector : (MINUS {build->hold();})? INT {build->selector();} ;

whileStatement : WHILE {build->start();} expression {build->begin_while();} DO statement {build->end();} ;

untilStatement
  : DO {build->begin_until();} statement UNTIL {build->until_test();} expression {build->end_until();}
  ;

forStatement
  : FOR {build->start();} NAME {build->target();} FROM expression
    (TO | DOWNTO) {build->for_limit();} expression {build->for_step();} (BY expression)?
    {build->begin_for();} DO statement {build->end();}
  ;

expression  : conjunction (OR {build->hold();} conjunction {build->binary();})* ;
conjunction : negation (AND {build->hold();} negation {build->binary();})* ;
negation    : (NOT {build->hold();})* comparison {build->prefixes(Op::logical_not);} ;
comparison
  : sum ((EQUAL | UNEQUAL | LESS | LESS_EQUAL | GREATER | GREATER_EQUAL) {build->hold();}
    sum {build->binary();})?
  ;
sum     : product ((PLUS | MINUS) {build->hold();} product {build->binary();})* ;
product : factor ((TIMES | DIVIDE | REMAINDER) {build->hold();} factor {build->binary();})* ;
factor  : (MINUS {build->hold_sign();})* primary {build->prefixes(Op::negate);} ;

primary
  : INT {build->integer();}
  | TRUE {build->truth(true);}
  | FALSE {build->truth(false);}
  | NAME {build->hold();} (index | arguments)? {build->variable();}
  | OPEN {build->hold();} expression CLOSE {build->drop();}
  ;

index     : OPEN_INDEX expression CLOSE_INDEX {build->cell();} ;
arguments : OPEN (expression (COMMA expression)*)? CLOSE {build->call();} ;
