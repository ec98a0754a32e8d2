# A chain of fibers, each with a table that only its own stack refers to.
size = ARGV[0].to_i
first = Channel(Array(String)).new
last = (1..50).reduce(first) do |input, stage|
  output = Channel(Array(String)).new
  spawn do
    seen = Hash(Int32, Array(String)).new
    count = 0
    while words = input.receive?
      older = seen[count % 100]? || words
      seen[count % 100] = words
      count += 1
      output.send(words.map_with_index { |word, i| "#{older[i][-3..]}#{word.size + stage}" })
    end
    output.close
  end
  output
end

spawn do
  (size * 120).times { |i| first.send(Array.new(20) { |n| "word#{i * n}" }) }
  first.close
end

sum = 0_u64
while words = last.receive?
  words.each { |word| word.each_byte { |byte| sum = sum &* 31 &+ byte } }
end
puts sum
