# Scalars come from Perl's own arenas; keys, strings and arrays from malloc.
use strict;
use warnings;

for my $round (1 .. 2 * $ARGV[0]) {
    my %records;
    for my $i (1 .. 15000) {
        my $name = "r$round-" . ($i * 7919 % 10007);
        push @{ $records{$name}{parts} }, split /-/, "$name-$i";
        $records{$name}{text} .= "$i," x ($i % 9);
    }
    my $all = join ';',
      map { "$_=@{ $records{$_}{parts} }$records{$_}{text}" } sort keys %records;
    print length $all, ' ', unpack('%32N*', $all), "\n";
}
