# A set of packages that refer to one another, under a stack of overlays.
{ size }:
with builtins;
let
  count = size * 2500;
  name = i: "package-${toString i}";
  package = self: i: rec {
    pname = name i;
    inputs = if i < 3 then [ ] else map (d: self.${name (i / d)}) [ 2 3 5 ];
    flags = genList (n: "--with-${pname}-${toString n}") 12;
    depth = 1 + foldl' (most: p: if p.depth > most then p.depth else most) 0 inputs;
  };
  base = self: listToAttrs (genList (i: { name = name i; value = package self i; }) count);
  overlay = n: mapAttrs (_: p: p // {
    flags = filter (f: stringLength f != n) (map (f: f + "x") p.flags);
  });
  packages = foldl' (set: n: overlay n set) (base packages) (genList (n: n + 20) 8);
  describe = p: "${p.pname} ${toString p.depth} ${concatStringsSep " " p.flags}";
in hashString "sha256" (concatStringsSep "\n" (map describe (attrValues packages)))
