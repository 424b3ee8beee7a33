prescheme profile 1
program main
procedure ps:walk-tree shape 2848aeaa calls 75000 branches 0/75000 40000/35000
procedure ps:visit-tree shape 9d7f4cc9 calls 75000 branches 40000/35000
procedure ps:run shape a0ffb9ee calls 1 branches 5000/25002 5000/20002 5000/15002 5000/10002 0/10002 5000/5002 0/5002 1/5001 1/5000 5000/1 4999/1
case 0 of 0 calls 5000 next 2 5000
case 1 of 0 calls 5000 next 3 5000
case 2 of 0 calls 5000 next 1 5000
case 3 of 0 calls 5000 next 5 5000
case 5 of 0 calls 5000 next 8 5000
case 7 of 0 calls 1 next 0 1
case 8 of 0 calls 5000 next 0 4999 next 9 1
case 9 of 0 calls 1
procedure ps:main shape 811c9dc5 calls 1 branches
end
