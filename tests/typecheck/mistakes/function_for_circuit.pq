reverse H
