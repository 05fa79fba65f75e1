# Times libmarpa, a C library, through its thinnest binding: recognition and the forest ("bocage") of each sentence.
# The arguments are a grammar with one rule a line, as `Grammar::to_cfg` writes it, and a file of sentences.
use strict;
use warnings;
use Marpa::R2;
use Time::HiRes qw(clock_gettime CLOCK_PROCESS_CPUTIME_ID);

my $grammar = Marpa::R2::Thin::G->new({ if => 1 });
$grammar->force_valued();
my %symbols;
sub symbol { return $symbols{ $_[0] } //= $grammar->symbol_new() }

open my $rules, '<', $ARGV[0] or die "$ARGV[0]: $!";
while (<$rules>) {
    my ($lhs, $second, @rhs) = split;
    if ($lhs eq '%start') { $grammar->start_symbol_set(symbol($second)) }
    else { $grammar->rule_new(symbol($lhs), [ map { symbol($_) } @rhs ]) }
}
$grammar->precompute();
$grammar->throw_set(0);

my ($seconds, @counts) = (0);
open my $sentences, '<', $ARGV[1] or die "$ARGV[1]: $!";
while (<$sentences>) {
    my @tokens = map { $symbols{qq("$_")} } split;
    my $started    = clock_gettime(CLOCK_PROCESS_CPUTIME_ID);
    my $recognizer = Marpa::R2::Thin::R->new($grammar);
    $recognizer->ruby_slippers_set(1);
    $recognizer->start_input();
    my $read = 0;
    for my $token (@tokens) {
        last if $recognizer->alternative($token, 1, 1);
        $recognizer->earleme_complete();
        $read++;
    }
    my $forest = $read == @tokens ? Marpa::R2::Thin::B->new($recognizer, $read) : undef;
    $seconds += clock_gettime(CLOCK_PROCESS_CPUTIME_ID) - $started;

    my $count = 0;
    if ($forest) {
        my $trees = Marpa::R2::Thin::T->new(Marpa::R2::Thin::O->new($forest));
        $count++ while defined $trees->next();
    }
    push @counts, $count;
}
print "$seconds @counts\n";
