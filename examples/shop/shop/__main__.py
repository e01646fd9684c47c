from shop.orders import main

main()
