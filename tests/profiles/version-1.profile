prescheme profile 1
program main
procedure ps:next shape 811c9dc5 calls 3001 branches
procedure ps:op-step shape 811c9dc5 calls 1000 branches next ps:op-add 1000
procedure ps:op-add shape 811c9dc5 calls 1000 branches next ps:op-again 1000
procedure ps:op-again shape 8ef71840 calls 1000 branches 999/1 next ps:op-step 999 next ps:op-halt 1
procedure ps:op-trace shape 811c9dc5 calls 0 branches
procedure ps:op-halt shape 811c9dc5 calls 1 branches
procedure ps:show-stars shape 8ef4d9a9 calls 0 branches 0/0
procedure ps:main shape 811c9dc5 calls 1 branches
end
