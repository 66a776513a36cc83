# Reads two exports of `spectrum` pasted side by side, and fails unless they differ only by the rounding of the C library's sines:
# a number by 1e-12 of its column's largest, and a peak by moving to a frequency whose amplitude is that close.

function abs(x) { return x < 0 ? -x : x }
function is_close(difference, column) { return difference <= 1e-12 * largest[column] }

NR == 1 { width = NF / 2; split($0, name); next }

{
    for (i = 1; i <= width; i++) {
        ours = $i; theirs = $(i + width)
        if (name[i] ~ /_amplitude$/) amplitude[$1, i, $2] = ours
        if (name[i] ~ /_peak_frequency$/ && ours "" != theirs "") {
            moved[$1, i - 1, ours] = $1 SUBSEP (i - 1) SUBSEP theirs
            # The next column is the width, which is that of another peak.
            i++
            continue
        }
        if (ours "" != theirs "" && (ours + 0 != ours || theirs + 0 != theirs)) bad = 1
        if (abs(ours + 0) > largest[i]) largest[i] = abs(ours + 0)
        if (abs(ours - theirs) > worst[i]) worst[i] = abs(ours - theirs)
    }
}

END {
    for (i in worst) if (!is_close(worst[i], i)) bad = 1
    for (peak in moved) {
        split(peak, key, SUBSEP)
        if (!(moved[peak] in amplitude) || !is_close(abs(amplitude[peak] - amplitude[moved[peak]]), key[2])) bad = 1
    }
    exit bad
}
