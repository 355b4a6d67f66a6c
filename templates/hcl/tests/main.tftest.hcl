# Run these with: pulumi-hcl test

run "greets_the_world_by_default" {
  assert {
    condition     = output.greeting == "Hello, world!"
    error_message = "Without a name, the greeting is for the world."
  }
}

run "greets_by_name" {
  variables {
    name = "Ada"
  }

  assert {
    condition     = output.greeting == "Hello, Ada!"
    error_message = "The greeting has the name in it."
  }
}
