# Prints a long HTML page of tables, lists and links.
function word() {
    seed = (seed * 1103 + 12345) % 65536
    return substr("collectorsmarkandsweepwhileprogramswait", 1 + seed % 29,
                  2 + seed % 9)
}

function words(count,    text) {
    while (count-- > 0)
        text = text " " word()
    return text
}

BEGIN {
    print "<html><body>"
    for (section = 0; section < 90 * size; section++) {
        print "<h2>" words(4) "</h2><p>" words(80) "</p><table border=1>"
        for (row = 0; row < 12; row++)
            print "<tr><td><a href=\"#" section "\">" words(2) "</a><td><b>" \
                  words(9) "</b><td><ul><li>" words(5) "<li>" words(3) "</ul>"
        print "</table>"
    }
    print "</body></html>"
}
