# Every expansion allocates, and every $(...) forks.
declare -A seen
for ((round = 0; round < $1; round++)); do
    for ((i = 0; i < 4000; i++)); do
        word="w$((i * 7919 % 1009))-$round"
        parts=("${word%-*}" "${word#*-}" "${word^^}")
        seen[${parts[0]}]+="${parts[2]:1:3},"
    done
    count=$(printf '%s\n' "${seen[@]}" | sort | cksum)
    echo "${#seen[@]} $count"
done
